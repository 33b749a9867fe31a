import type { Warn } from "../../model/diagnostic.js";

/** LTSmin's multi-core, sequential, symbolic and distributed tools. */
export const BACKENDS = ["mc", "seq", "sym", "dist"] as const;
export type Backend = (typeof BACKENDS)[number];

export interface ExternalOptions {
  readonly threads?: number;
  readonly backend?: Backend;
  /** The command that starts the ranks. */
  readonly launcher?: string;
  /** Where the folder for the tool's files is made. */
  readonly workDir?: string;
  readonly onWarning?: Warn;
}
