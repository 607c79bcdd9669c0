export { hashKey, insertKey, readKey } from './key-record';
export { KeysModule } from './keys.module';
export { KeysService } from './keys.service';
