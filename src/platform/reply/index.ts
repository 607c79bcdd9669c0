export { headerName, isNamed, JSON_TYPE, type Reply, type ReplyHeaders } from './reply';
