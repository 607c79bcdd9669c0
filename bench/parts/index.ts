import type { Section } from '../report/markdown';
import type { Rig } from '../rig/rig';

export const PARTS: Readonly<Record<string, (rig: Rig) => Promise<Section>>> = {};
