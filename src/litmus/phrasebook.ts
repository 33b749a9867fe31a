/**
 * The tests of a suite repeat the same declarations, instructions and conditions. A phrasebook cuts a test at its
 * separators, parses each new phrase as a test of its own, and puts the test together from what it has read.
 */
import { InputError } from "../model/diagnostic.js";
import { type Source, textAt } from "../model/source.js";
import { readFrame } from "./frame.js";
import { completed, readBody } from "./parse.js";
import type { ArchitectureName, Declaration, LitmusTest, Statement } from "./test.js";

/** The initial state, and all that follows it. */
const BODY = /^\{([^{}]*)\}\s*;?([^]*)$/;
/** Trimming would hide some blanks that the grammar refuses. */
const STRANGE = /[^\t\n -~]/;
/** The semicolon that ends the last row. */
const END_OF_CODE = /;(?=\s*(?:(?:locations|filter|exists|forall|final)\b|~|$))/;
/** In `LOCK; ADD`, the semicolon is part of the instruction. */
const END_OF_ROW = /;(?<!\block\s*;)/i;

/** In a chapter. A suite that repeats nothing must not fill the memory. */
const MOST_PHRASES = 5000;

type Phrases = Map<string, LitmusTest | undefined>;

export class Phrasebook {
  private readonly chapters = new Map<string, Phrases>();

  /**
   * The test as `parseLitmus` reads it, except that it has no rows and its positions lie in other sources, which have
   * the same text there. So it is good for running, and not for errors, traces or edits.
   * Nothing if the test is bad, or if one phrase bears on another, as labels and symbolic registers do.
   */
  read(source: Source): LitmusTest | undefined {
    return unlessRefused(() => this.assemble(source));
  }

  private assemble(source: Source): LitmusTest | undefined {
    const { architecture, name, metadata, body } = readFrame(source);
    const text = textAt(body);
    const [, initial, rest = ""] = BODY.exec(text) ?? [];
    const end = rest.search(END_OF_CODE);
    if (end < 0 || STRANGE.test(text)) return undefined;
    const [names, ...rows] = rest
      .slice(0, end)
      .split(END_OF_ROW)
      .map((row) => row.split("|"));
    if (rows.some((cells) => cells.length !== names.length)) return undefined;

    const heading = `${names.map((thread) => thread.trim()).join("|")};`;
    const ending = this.chapter(architecture, `{}${heading}`, "")(rest.slice(end + 1));
    if (!ending || ending.rows.length > 0 || ending.threads.length !== names.length) return undefined;
    const declarations = this.declarations(architecture, heading, initial.split(";"));
    const threads = declarations && this.threads(architecture, names.length, rows);
    return threads && completed({ ...ending, source, name, metadata, declarations, threads });
  }

  private declarations(architecture: ArchitectureName, heading: string, entries: string[]): Declaration[] | undefined {
    const lookUp = this.chapter(architecture, "{", `}${heading}`);
    const declarations = new Set<Declaration>();
    for (const entry of entries) {
      const phrase = lookUp(entry);
      if (!phrase) return undefined;
      for (const declaration of phrase.declarations) {
        if (declaration.location.name[0] === "%" || declarations.has(declaration)) return undefined;
        declarations.add(declaration);
      }
    }
    return [...declarations];
  }

  private threads(architecture: ArchitectureName, count: number, rows: string[][]): Statement[][] | undefined {
    const lookUp = this.chapter(architecture, "{}P0;", ";");
    const threads: Statement[][] = [];
    for (let thread = 0; thread < count; thread++) {
      const code: Statement[] = [];
      for (let row = 0; row < rows.length; row++) {
        const phrase = lookUp(rows[row][thread]);
        if (phrase?.rows.length !== 1 || phrase.condition.position || phrase.labels[0].size > 0) return undefined;
        const instruction = phrase.threads[0].at(0);
        if (instruction?.target !== undefined) return undefined;
        // An unknown value is named after the position of its instruction, so no two may share one.
        if (instruction) code.push({ ...instruction, position: { ...instruction.position }, row });
      }
      threads.push(code);
    }
    return threads;
  }

  /** Reads phrases as what stands between `before` and `after` in the body of a test. */
  private chapter(
    architecture: ArchitectureName,
    before: string,
    after: string,
  ): (written: string) => LitmusTest | undefined {
    const key = `${architecture} ${before} ${after}`;
    const phrases: Phrases = this.chapters.get(key) ?? new Map();
    this.chapters.set(key, phrases);
    return (written) => {
      const phrase = written.trim();
      const known = phrases.get(phrase);
      if (known || phrases.has(phrase)) return known;
      const source = { name: "", text: before + phrase + after };
      const body = { source, offset: 0, length: source.text.length };
      const test = unlessRefused(() => readBody(source, { architecture, name: "", metadata: NO_METADATA, body }));
      if (phrases.size >= MOST_PHRASES) phrases.clear();
      phrases.set(phrase, test);
      return test;
    };
  }
}

const NO_METADATA: LitmusTest["metadata"] = new Map();

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}
