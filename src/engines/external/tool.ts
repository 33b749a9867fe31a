import { error, InputError } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import type { Exploration, Figures } from "../../results/search.js";
import type { Query } from "../../semantics/trace.js";
import type { ExternalOptions } from "./options.js";
import type { Trail } from "./trail.js";
import type { Workspace } from "./workspace.js";

/** The model has neither assertions nor bounds: they are among the invariants, which may test the property process. */
export interface Question extends Query {
  readonly model: Model;
  /** Whether it asks for an accepting cycle, and for nothing else. If not, run-time errors count too. */
  readonly cycles: boolean;
}

/** Without a trail, the tool has said in so many words that it searched everything and found nothing. */
export interface Answer extends Figures {
  readonly trail?: Trail;
}

export type Count = Omit<Exploration, "boundMet">;

/** Another program. What keeps it from an answer is thrown, as `LimitReached` or `ToolFailure`. */
export interface Tool {
  refusal(cycles: boolean, options: ExternalOptions): string | undefined;
  search(question: Question, workspace: Workspace): Promise<Answer>;
  count(model: Model, workspace: Workspace): Promise<Count>;
}

/** The tool crashed, or said something that we do not understand. */
export class ToolFailure extends Error {
  constructor(
    message: string,
    readonly output = "",
  ) {
    super(message);
  }
}

/** The numbers in the one line of the output that matches. */
export function figuresIn(output: string, pattern: RegExp): number[] {
  const matches = [...output.matchAll(new RegExp(pattern, "gm"))];
  if (matches.length === 1) return matches[0].slice(1).map(Number);
  throw new ToolFailure(`its report has ${matches.length} lines like /${pattern.source}/, where one was due`, output);
}

export function refuseToCount(reason: string): never {
  throw new InputError(error("unfit-engine", reason, undefined, "check shows the error, and --engine auto can count"));
}

export const NO_QUERY: Query = { invariants: [], deadlock: false };
