import fc from "fast-check";

// Given extra certificates, every Node that a test starts would first parse them all.
delete process.env.NODE_EXTRA_CA_CERTS;

// Random tests repeat exactly. Set SEED to try other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });

/** Multiplies the number of random cases. */
export const EFFORT = Number(process.env.EFFORT ?? 1);

/** The parameters of a random test that usually draws so many cases. */
export const runs = (usually: number) => ({ numRuns: Math.ceil(usually * EFFORT) });
