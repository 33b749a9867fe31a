import type { BoundedOptions } from "./bounded/options.js";
import type { Engine } from "./engine.js";
import type { ExplicitOptions } from "./explicit/options.js";
import type { ExternalOptions } from "./external/options.js";
import type { SymbolicOptions } from "./symbolic/options.js";
import type { ZoneOptions } from "./zones/options.js";

/** Each engine takes its own part. */
export type EngineOptions = ExplicitOptions & SymbolicOptions & BoundedOptions & ExternalOptions & ZoneOptions;

export const ENGINES = {
  explicit: async () => (await import("./explicit/engine.js")).explicit,
  symbolic: async () => (await import("./symbolic/engine.js")).symbolic,
  bounded: async () => (await import("./bounded/engine.js")).bounded,
  zones: async () => (await import("./zones/engine.js")).zones,
  spin: async () => (await import("./external/spin.js")).spin,
  ltsmin: async () => (await import("./external/ltsmin.js")).ltsmin,
  divine: async () => (await import("./external/divine.js")).divine,
} satisfies Record<string, () => Promise<Engine<EngineOptions>>>;

export type EngineName = keyof typeof ENGINES;
