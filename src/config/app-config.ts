import type { Variables } from './variables';

/** The validated configuration, and its injection token. It has every variable, by its camel-case name. */
export abstract class AppConfig {
  abstract readonly databaseUrl: string;
  abstract readonly adminToken: string;
}

export interface AppConfig extends Omit<Variables, 'databaseUrl' | 'adminToken'> {}
