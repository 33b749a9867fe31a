// Puts a placement into a model's own file, and changes no other byte of it.

import { error, InputError } from "../model/diagnostic.js";
import type { Model, Transition } from "../model/model.js";
import { annotatedItems, itemKey, partsOfStep, type Placement, type PlacementItem } from "../model/placement.js";
import { slotsOf } from "../model/slots.js";
import type { Source } from "../model/source.js";
import { isGlobal, targets } from "../model/traverse.js";
import { editAscii } from "./decode.js";
import { orderingText } from "./print-annotations.js";

/** `source` is what the bytes decode to, and `model` what that reads as. Each item follows its transition's brace. */
export function withAnnotations(bytes: Uint8Array, source: Source, model: Model, placement: Placement): Uint8Array {
  const byBrace = new Map<number, Set<string>>();
  for (const item of placement) {
    const parts = partsOf(model, item);
    const brace = braceOf(source, parts[0]);
    const text = item.kind === "atomic" ? `atomic ${spelling(source, parts, item.variable)}` : orderingText(item);
    byBrace.set(brace, (byBrace.get(brace) ?? new Set<string>()).add(text));
  }
  // Decoding changes line ends and blanks, but keeps every brace.
  const braces = Array.from(source.text.matchAll(/\{/g), ({ index }) => byBrace.get(index));
  let next = 0;
  return editAscii(bytes, (text) =>
    text.replace(/\{(?=(\}?))/g, (_, closing: string) => {
      const words = braces[next++];
      return words ? `{ /*@ ${[...words].join("; ")} */${closing && " "}` : "{";
    }),
  );
}

/** In a macro, one text stands for several transitions. Throws unless the new file has just the items that it should. */
export function confirmAnnotations(before: Model, after: Model | undefined, placement: Placement): void {
  const wanted = [...annotatedItems(before), ...placement];
  const got = after ? annotatedItems(after) : [];
  const lacking = (items: Placement, among: Placement): PlacementItem | undefined => {
    const keys = new Set(among.map(itemKey));
    return items.find((item) => !keys.has(itemKey(item)));
  };
  const [missing, surplus] = [lacking(after ? wanted : placement, got), lacking(got, wanted)];
  const item = missing ?? surplus;
  if (!item) return;
  const [reason, hint] = missing
    ? [
        `macros put together the transition of '${itemKey(item)}', so it has no text of its own`,
        "-o writes a placement file",
      ]
    : [
        `in this macro it would also mean '${itemKey(item)}', which is no part of the repair`,
        "--count code treats copies of one code alike",
      ];
  const message = `the placement cannot be written into the file: ${reason}`;
  throw new InputError(error("cannot-annotate", message, partsOf(before, item)[0].position, hint));
}

function partsOf(model: Model, { process, transition }: PlacementItem): Transition[] {
  return partsOfStep(slotsOf(model).process(process).process, transition);
}

function braceOf({ text }: Source, { position }: Transition): number {
  const tokens = /\/\/.*|\/\*[^]*?\*\/|\{/g;
  tokens.lastIndex = position!.offset;
  for (let token; (token = tokens.exec(text));) if (token[0] === "{") return token.index;
  return -1;
}

/** As the source has it, which in a macro may be `flag$1`. A name that is an argument is spelt only by `*`. */
function spelling({ text }: Source, parts: readonly Transition[], variable: string): string {
  const written = parts.flatMap(targets).filter(isGlobal);
  const { offset } = written.find(({ name }) => name === variable)!.position!;
  const step = parts[0].position!;
  const inPlace = offset >= step.offset && offset < step.offset + step.length;
  return (inPlace && /^[\w$#]+/.exec(text.slice(offset, step.offset + step.length))?.[0]) || "*";
}
