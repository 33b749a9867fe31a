import { CommanderError } from "commander";
import { InputError } from "../model/diagnostic.js";
import { LimitReached } from "../model/phase.js";
import { LIMIT_TEXT } from "../results/wording.js";
import { stderr, stdout } from "./streams.js";

export const Exit = { DONE: 0, VIOLATED: 1, BAD_INPUT: 2, INCONCLUSIVE: 3, INTERNAL_ERROR: 70 } as const;

/** Reports what was thrown. No failure may look like a verdict. */
export function exitCodeOf(failure: unknown): number {
  if (failure instanceof CommanderError) return failure.exitCode === 0 ? Exit.DONE : Exit.BAD_INPUT;
  if (failure instanceof InputError) {
    stderr.write(`${failure.message}\n`);
    return Exit.BAD_INPUT;
  }
  if (failure instanceof LimitReached) {
    stderr.write(`inconclusive: ${LIMIT_TEXT[failure.limit]}\n`);
    return Exit.INCONCLUSIVE;
  }
  const { message, stack } = failure instanceof Error ? failure : new Error(String(failure));
  const detail = process.env.FENCEPOST_DEBUG ? stack : `${message}\nSet FENCEPOST_DEBUG=1 for details to report.`;
  stderr.write(`internal error: ${detail}\n`);
  return Exit.INTERNAL_ERROR;
}

/** A reader that has seen enough, such as `head`, does not change the verdict. Output that is lost otherwise does. */
export function survivePipes(): void {
  stdout.onError = ({ code, message }) => {
    if (code === "EPIPE") return;
    stderr.write(`error: cannot write to standard output: ${message}\n`);
    process.exit(Exit.BAD_INPUT);
  };
}
