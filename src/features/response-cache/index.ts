export { ResponseCacheModule } from './response-cache.module';
