import type { Engine } from "./engine.js";
import type { ExplicitOptions } from "./explicit/options.js";

/** Each engine takes its own part. */
export type EngineOptions = ExplicitOptions;

export const ENGINES = {
  explicit: async () => (await import("./explicit/engine.js")).explicit,
} satisfies Record<string, () => Promise<Engine<EngineOptions>>>;

export type EngineName = keyof typeof ENGINES;
