import fc from "fast-check";

// Random tests repeat exactly. Set SEED to try other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });

/** Multiplies the number of random cases. */
export const EFFORT = Number(process.env.EFFORT ?? 1);
