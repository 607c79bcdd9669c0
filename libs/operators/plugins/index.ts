import type { OperatorPlugin } from '../plugin';
import { PGVECTOR } from './pgvector';
import { POSTGIS } from './postgis';
import { TRIGRAMS } from './trigrams';

export const SHIPPED_PLUGINS: readonly OperatorPlugin[] = [TRIGRAMS, POSTGIS, PGVECTOR];
