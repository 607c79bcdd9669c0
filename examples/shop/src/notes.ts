import { Resource } from 'rowgate';

/** It has no hooks. Naming it keeps the table open, since the shop exposes only its resources. */
@Resource('notes')
export class Notes {}
