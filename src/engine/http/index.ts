export { type ApiRequest, headersOf } from './api-request';
export { GuardModule } from './guard.module';
export { Transactional } from './transaction.interceptor';
