import type { Engine } from "./engine.js";
import type { ExplicitOptions } from "./explicit/options.js";
import type { ZoneOptions } from "./zones/options.js";

/** Each engine takes its own part. */
export type EngineOptions = ExplicitOptions & ZoneOptions;

export const ENGINES = {
  explicit: async () => (await import("./explicit/engine.js")).explicit,
  zones: async () => (await import("./zones/engine.js")).zones,
} satisfies Record<string, () => Promise<Engine<EngineOptions>>>;

export type EngineName = keyof typeof ENGINES;
