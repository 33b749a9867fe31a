// What surrounds the part of a test that the grammar reads: the header, metadata, comments and old appendices.

import type { Position, Source } from "../model/source.js";
import { type ArchitectureName, refuse } from "./test.js";

export interface Frame {
  readonly architecture: ArchitectureName;
  readonly name: string;
  readonly metadata: ReadonlyMap<string, string>;
  /** In a copy of the source that has blanks for comments. */
  readonly body: Position;
}

const HEADER = /^(\s*)([^\s{]*)[ \t]*([^\s"({]*)/;
const ARCHITECTURES: readonly ArchitectureName[] = ["X86", "X86_64", "AArch64", "RISCV"];
const SUPPORTED = "X86, X86_64, AArch64 and RISCV";
const OTHER_ARCHITECTURES = /^(?:ARM|ASL|BPF|C|CPP|JAVA|LISA|MIPS|PPC|Bell|GPU_PTX|PTX|OpenCL|Vulkan)$/i;

/** This one only lets herd7 run `ret`. */
const HARMLESS_VARIANT = "telechat";

export function readFrame({ name: file, text: original }: Source): Frame {
  const source = { name: file, text: withoutComments({ name: file, text: original }) };
  refuseOtherArchitecture(source);
  const { text } = source;
  const at = (offset: number, length: number): Position => ({ source, offset, length });
  const [header, indent, word, name] = HEADER.exec(text)!;
  const architecture = ARCHITECTURES.find((known) => known.toUpperCase() === word.toUpperCase());
  if (!architecture) {
    refuse("no-header", `a litmus test starts with one of ${SUPPORTED}`, at(indent.length, word.length));
  }
  if (!/^\P{C}+$/u.test(name)) {
    refuse("no-name", "expected the name of the test", at(header.length - name.length, name.length));
  }

  const start = firstBrace(text);
  if (start < 0) refuse("syntax", "expected an initial state in braces after the header", at(header.length, 0));
  const variant = /^([ \t]*Variant[ \t]*=[ \t]*)(\S.*)/im.exec(text.slice(0, start));
  if (variant && variant[2].trim() !== HARMLESS_VARIANT) {
    refuse("unsupported", "herd7's variants are not supported", at(variant.index, variant[0].length));
  }
  const combining = /^[ \t]*(?:MT|MemoryType)[ \t]*=.*:[ \t]*WC\b.*/im.exec(text.slice(0, start));
  if (combining) {
    refuse("unsupported", "write-combining memory is not supported", at(combining.index, combining[0].length));
  }
  const end = text.indexOf("<<", start);
  // herd7 drops this extension from a name.
  return {
    architecture,
    name: name.replace(/(?<=.)\.litmus$/, ""),
    metadata: metadataIn(text.slice(0, start)),
    body: at(start, (end < 0 ? text.length : end) - start),
  };
}

/** Outside quotations. */
function firstBrace(text: string): number {
  const marks = /"[^"\n]*"|\{/g;
  for (let mark; (mark = marks.exec(text));) if (mark[0] === "{") return mark.index;
  return -1;
}

function metadataIn(header: string): Map<string, string> {
  const metadata = new Map<string, string>();
  const lines = /^[ \t]*(\w+)[ \t]*=(.*)/gm;
  for (let line; (line = lines.exec(header));) metadata.set(line[1].toLowerCase(), line[2].trim());
  return metadata;
}

function refuseOtherArchitecture(source: Source): void {
  const [, indent, word] = HEADER.exec(source.text)!;
  if (!OTHER_ARCHITECTURES.test(word)) return;
  const position = { source, offset: indent.length, length: word.length };
  refuse("other-architecture", `the architecture ${word} is not supported`, position, `${SUPPORTED} are`);
}

function blank(text: string): string {
  return text.replace(/[^\n\t]/g, " ");
}

/** Comments nest. Offsets stay as they are, and so do quotations outside comments and all from `<<` on. */
function withoutComments(source: Source): string {
  const { text } = source;
  const marks = /\(\*|\*\)|"[^"\n]*"|<</g;
  let [result, depth, opened] = ["", 0, 0];
  for (let mark; (mark = marks.exec(text));) {
    if (mark[0] === "(*") opened = depth++ === 0 ? mark.index : opened;
    else if (depth === 0 && mark[0] === "<<" && text.lastIndexOf("}", mark.index) > 0) break;
    else if (depth > 0 && mark[0] !== "*)") marks.lastIndex = mark.index + 1;
    else if (depth > 0 && --depth === 0) {
      result += text.slice(result.length, opened) + blank(text.slice(opened, marks.lastIndex));
    }
  }
  if (depth > 0) {
    // Other languages have other comments: in C, `(*x` opens none.
    refuseOtherArchitecture({ ...source, text: result + text.slice(result.length) });
    // herd7 skips all before the initial state, so there a comment need not end.
    const brace =
      result.includes("{") || text.slice(result.length, opened).includes("{") ? -1 : text.indexOf("\n{", opened);
    if (brace >= 0)
      return withoutComments({
        ...source,
        text: text.slice(0, opened) + blank(text.slice(opened, brace)) + text.slice(brace),
      });
    refuse("open-comment", "this comment is never closed", { source, offset: opened, length: 2 }, "end it with *)");
  }
  return result + text.slice(result.length);
}
