export const TIER_NAMES = ['free', 'pro', 'enterprise'] as const;
export type Tier = (typeof TIER_NAMES)[number];

export const TIERS: Readonly<Record<Tier, { readonly statementTimeoutMs: number; readonly maxEmbedDepth: number }>> = {
  free: { statementTimeoutMs: 5_000, maxEmbedDepth: 2 },
  pro: { statementTimeoutMs: 15_000, maxEmbedDepth: 3 },
  enterprise: { statementTimeoutMs: 30_000, maxEmbedDepth: 5 },
};
