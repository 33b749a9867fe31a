// What a page shows, as plain data. The command embeds it as JSON, and the page's script draws it.

import type { Source } from "../../model/source.js";
import type { Binding } from "../../results/story.js";
import type { Fact } from "../verdict.js";

export interface Report {
  readonly command: "check" | "repair" | "litmus";
  /** What the command was given. */
  readonly subject: string;
  readonly sources: readonly Source[];
  /** The reader chooses one at a time. */
  readonly chapters: readonly Chapter[];
}

export interface Chapter {
  /** An `item` belongs to the last chapter before it that is none, and is listed only with that. */
  readonly tone: "good" | "bad" | "open" | "item";
  /** The verdict line. */
  readonly title: string;
  /** Follows the title, as what a repair makes of a litmus test does. */
  readonly sequel?: { readonly tone: "good" | "bad" | "open"; readonly text: string };
  /** The labelled lines that follow a verdict on the terminal. */
  readonly facts?: readonly Fact[];
  readonly remarks: readonly string[];
  /** Its first row is the header. */
  readonly table?: readonly (readonly string[])[];
  /** An index of `sources`. */
  readonly source?: number;
  readonly marks: readonly Mark[];
  readonly timeline?: Timeline;
}

export const TONES = {
  holds: "good",
  repaired: "good",
  "already-correct": "good",
  violated: "bad",
  unrepairable: "bad",
  inconclusive: "open",
} as const;

/** An item of a placement, at its line of the source. */
export interface Mark {
  readonly line: number;
  readonly text: string;
  /** The chapter's trace runs without it. */
  readonly omitted?: boolean;
}

/** Position 0 is the initial state, and position n is the state after step n. */
export interface Timeline {
  readonly message: string;
  /** Of the broken claim or the failing expression. */
  readonly line?: number;
  readonly processes: readonly string[];
  readonly initial: readonly Binding[];
  /** How many variables are left out of `initial`, because there are many and the run never touches them. */
  readonly untouched: number;
  readonly steps: readonly Step[];
  /** The position to which the last step leads back. */
  readonly loop?: number;
  /** In the order of issue. */
  readonly stores: readonly Span[];
}

/** A step with neither cards nor a flush nor a delay is a stutter. */
export interface Step {
  /** Two for a rendezvous: the sender's, then the receiver's. */
  readonly cards: readonly Card[];
  /** An index of `stores`. */
  readonly flush?: number;
  /** How much time passes, in words. */
  readonly delay?: string;
  readonly changes: readonly Pick<Binding, "name" | "value">[];
}

export interface Card {
  readonly process: string;
  readonly title: string;
  readonly line?: number;
  readonly notes: readonly Note[];
}

export interface Note {
  readonly kind:
    | "read"
    | "forwarded"
    | "stale"
    | "miss"
    | "buffered"
    | "atomic"
    | "direct"
    | "local"
    | "lost"
    | "error"
    | "send"
    | "overtakes";
  readonly text: string;
  /** The store that is issued, missed or lost here, as an index of `stores`. */
  readonly store?: number;
  /** The number of the step that is overtaken. */
  readonly overtaken?: number;
}

/** The time that a store spends in its buffer. */
export interface Span {
  readonly process: string;
  readonly text: string;
  /** The numbers of the steps that issue it, and that flush or lose it. */
  readonly issued: number;
  readonly ended?: number;
  /** If it is pending at the end of the cycle: the store whose part it takes in the next round. */
  readonly becomes?: number;
}
