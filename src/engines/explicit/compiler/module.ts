import { CRAMPED } from "../../host.js";
import { encodeModule, External, Section, section, signature, sized, text, vector } from "../wasm/encoding.js";
import {
  call,
  type Cell,
  type Code,
  constant,
  END,
  I32,
  local,
  sizeOf,
  unsigned,
  wideConstant,
  word,
} from "../wasm/instructions.js";
import { ANY_MEMORY, compileWide } from "../wasm/wide.js";

// Every function takes the same four parameters and returns OUT, so any stretch of code can become a function.

/** The address of the state that is being expanded. */
export const SOURCE = local(0);
/** The address of the next successor. */
export const OUT = local(1);
export const FIRST = local(2);
export const SECOND = local(3);
export const PARAMETERS = [SOURCE, OUT, FIRST, SECOND].map(({ get }) => get);

/** Holds a value only while no other expression is evaluated. */
export const TEMPORARY = local(4);
export const VALUE = local(5);
export const CURSOR = local(6);
const FIXED_LOCALS = 7;

/** The one function that the host provides. */
export const HOST_FILTER = 0;

/** The optimising compiler takes more than linear time in a function's size. */
const FUNCTION_BYTES = 6000;

/** Collects functions and static memory, and encodes them. */
export class ModuleBuilder {
  private readonly bodies: Code[] = [];
  private readonly tables: Code[] = [];
  private readonly exports: Code[] = [];
  private locals = FIXED_LOCALS;
  bytes = 0;

  allocate(words: number): number {
    const address = this.bytes;
    this.bytes += 16 * Math.ceil(words / 4);
    return address;
  }

  cell(): Cell {
    return word(this.allocate(1));
  }

  /** Further locals, which every function has. */
  spare(index: number): Cell {
    this.locals = Math.max(this.locals, FIXED_LOCALS + index + 1);
    return local(FIXED_LOCALS + index);
  }

  table(values: readonly number[]): number {
    const address = this.allocate(values.length);
    const bytes = Array.from(new Uint8Array(Int32Array.from(values).buffer));
    this.tables.push([0, (CRAMPED ? wideConstant : constant)(address), END, vector(bytes)]);
    return address;
  }

  /** Returns the function's index, which is also its place in the table for indirect calls. */
  define(body: Code, result: Code = OUT.get): number {
    return HOST_FILTER + this.bodies.push([body, result]);
  }

  export(name: string, index: number): void {
    this.exports.push([text(name), External.FUNCTION, unsigned(index)]);
  }

  /** The same statements as a call. Only changes to OUT and to memory come back. */
  outline(statements: Code): Code {
    return OUT.set(call(this.define(statements), PARAMETERS));
  }

  /** Joins statements, and moves them into functions of their own where they would make one too large. */
  sequence(statements: readonly Code[]): Code {
    const groups: Code[][] = [[]];
    let bytes = 0;
    for (const statement of statements) {
      const size = sizeOf(statement);
      if (bytes > 0 && bytes + size > FUNCTION_BYTES) [bytes, groups[groups.length]] = [0, []];
      groups.at(-1)!.push(statement);
      bytes += size;
    }
    return groups.length === 1 ? statements : groups.map((group) => this.outline(group));
  }

  /** The same for alternatives, of which only one runs. */
  alternatives(bodies: ReadonlyMap<number, Code>): ReadonlyMap<number, Code> {
    if (sizeOf([...bodies.values()]) <= FUNCTION_BYTES) return bodies;
    return new Map([...bodies].map(([key, body]) => [key, this.outline(body)]));
  }

  compile(): WebAssembly.Module {
    return CRAMPED ? compileWide(this.sections()) : new WebAssembly.Module(encodeModule(this.sections()));
  }

  private sections(): Code[] {
    const indices = Array.from({ length: this.bodies.length + 1 }, (_, index) => unsigned(index));
    const locals = [1, unsigned(this.locals - PARAMETERS.length), I32];
    return [
      section(Section.TYPE, [
        signature(
          PARAMETERS.map(() => I32),
          I32,
        ),
      ]),
      section(Section.IMPORT, [
        [text("host"), text("memory"), External.MEMORY, CRAMPED ? ANY_MEMORY : [0, 0]],
        [text("host"), text("filter"), External.FUNCTION, 0],
      ]),
      section(
        Section.FUNCTION,
        this.bodies.map(() => 0),
      ),
      section(Section.TABLE, [[0x70, 0, unsigned(indices.length)]]),
      section(Section.EXPORT, this.exports),
      section(Section.ELEMENT, [[0, constant(0), END, vector(indices)]]),
      section(
        Section.CODE,
        this.bodies.map((body) => sized([locals, body, END])),
      ),
      section(Section.DATA, this.tables),
    ];
  }
}
