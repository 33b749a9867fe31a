import { locate, type Position } from "./source.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** Stable, in kebab case, for programs to match on. */
  readonly code: string;
  readonly message: string;
  readonly position?: Position;
  /** What to do about it. */
  readonly hint?: string;
}

/** Receives warnings as they arise. */
export type Warn = (warning: Diagnostic) => void;

export function error(code: string, message: string, position?: Position, hint?: string): Diagnostic {
  return { severity: "error", code, message, position, hint };
}

export function warning(code: string, message: string, position?: Position, hint?: string): Diagnostic {
  return { severity: "warning", code, message, position, hint };
}

/** Bad input or a request that cannot be met. Anything else that is thrown is a fault of ours. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** Runs work that does not know where its input stands, and gives its errors that position. */
export function locating<T>(position: Position, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    throw new InputError(...thrown.diagnostics.map((one) => ({ ...one, position: one.position ?? position })));
  }
}

export function formatDiagnostic({ severity, code, message, position, hint }: Diagnostic): string {
  const headline = `${severity}: ${message} [${code}]`;
  const lines = position ? quote(position, headline) : [headline];
  return [...lines, ...(hint ? [`  hint: ${hint}`] : [])].join("\n");
}

const EXCERPT_RADIUS = 80;

function quote(position: Position, headline: string): string[] {
  const { file, line, column, lineText } = locate(position);
  const start = Math.max(0, column - 1 - EXCERPT_RADIUS);
  // Control characters would be commands to the terminal.
  const excerpt = lineText.slice(start, column + EXCERPT_RADIUS).replace(/[^\P{Cc}\t]/gu, "\ufffd");
  const indent = excerpt.slice(0, column - 1 - start).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(position.length, excerpt.length - indent.length)));
  const gutter = " ".repeat(String(line).length);
  return [`${file}:${line}:${column}: ${headline}`, `  ${line} | ${excerpt}`, `  ${gutter} | ${indent}${carets}`];
}
