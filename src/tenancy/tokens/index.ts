export { signDevelopmentToken } from './development-token';
export { TokensModule } from './tokens.module';
