export const ZONE_KINDS = ["global", "local"] as const;
export type ZoneKind = (typeof ZONE_KINDS)[number];

export interface ZoneOptions {
  /** Without it, the model decides. */
  readonly zones?: ZoneKind;
}

/** Why zones cannot answer a question, if they cannot. */
export function beyondZones({ temporal, deadlock }: { temporal: boolean; deadlock?: boolean }): string | undefined {
  if (temporal) return "zones cannot decide a temporal property, since subsumption loses runs";
  return deadlock ? "zones cannot decide --deadlock, since subsumption loses deadlocks" : undefined;
}
