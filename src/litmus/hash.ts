/**
 * The digest by which herd7's log tools tell tests apart. It covers the initial state, the code as herd7 prints it, and
 * the locations that are shown.
 */
import { hash } from "node:crypto";
import { flatMap, times } from "../model/lists.js";
import { textAt } from "../model/source.js";
import { printLocation, shownLocations } from "./propositions.js";
import type { LitmusTest, Location, Statement } from "./test.js";

/** Nothing if herd7 cannot read the test, or if it is not certain how herd7 would print it. */
export function hashOf(test: LitmusTest): string | undefined {
  // herd7 reads a mnemonic in one case only, and runs `ret` only under the one variant that a test may have.
  const isRefused = ({ spelling, position }: Statement): boolean =>
    spelling === undefined ||
    /^\w*(?:[a-z][A-Z]|[A-Z][a-z])/.test(textAt(position)) ||
    (spelling === "ret" && !test.metadata.get("variant"));
  if (test.threads.some((code) => code.some(isRefused))) return undefined;
  if (test.metadata.has("hash")) return /^\w+$/.exec(test.metadata.get("hash")!)?.[0];
  const initial = initialState(test);
  if (initial === undefined || ["memorytype", "mt", "cache"].some((key) => test.metadata.has(key))) return undefined;
  const shown = sorted(shownLocations(test).map(entryOf)).map(({ name }) => name);
  const digests = [initial, codeOf(test), shown.join("; ")].map(md5);
  return md5(Buffer.from(digests.join(""), "hex"));
}

function md5(data: string | Buffer): string {
  return hash("md5", data);
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

interface Entry {
  readonly name: string;
  /** Sorts registers by thread, then those of all threads, then cells, then elements. */
  readonly key: string;
}

const padded = (number: number): string => String(number).padStart(6);

/** A register goes by the name that the test gave it. */
function entryOf(location: Location): Entry {
  if (location.kind === "cell") {
    const { name, element } = location;
    return element === undefined
      ? { name, key: `c${name}` }
      : { name: printLocation(location), key: `d${name} ${padded(element)}` };
  }
  const text = textAt(location.position);
  const [spelt] = /[\w.]+$/.exec(text)!;
  if (text.startsWith("%")) return { name: spelt, key: `b${spelt}` };
  return { name: `${location.thread}:${spelt}`, key: `a${padded(location.thread)}${spelt}` };
}

/** Each once. */
function sorted<Some extends Entry>(entries: Some[]): Some[] {
  return entries.sort((a, b) => compare(a.key, b.key)).filter(({ key }, i) => key !== entries[i - 1]?.key);
}

/** herd7 refuses a location that has two entries, and half a register of AArch64. */
function initialState({ declarations }: LitmusTest): string | undefined {
  if (declarations.some(({ location }) => /:\s*W\d+$/i.test(textAt(location.position)))) return undefined;
  const entries = declarations.map(({ location, typeName = "", values: [value] }): Entry => {
    const { name, key } = entryOf(location);
    if (location.kind === "cell" && location.element !== undefined)
      return { name: typeName + name, key: `c${location.name}` };
    return {
      name: `${typeName}${name}=${!value ? 0 : value.kind === "address" ? value.name : textAt(value.position)}`,
      key,
    };
  });
  const distinct = sorted(entries);
  const written = new Set(declarations.map(({ location }) => location.position));
  return distinct.length < written.size ? undefined : distinct.map(({ name }) => name).join("; ");
}

function codeOf({ threads, labels }: LitmusTest): string {
  const names = [...new Set(flatMap(labels, (own) => [...own.keys()]))].sort(compare);
  const renamed = (label: string): string => `L${String(names.indexOf(label)).padStart(2, "0")}`;
  const columns = threads.map((code, thread) => {
    if (names.length === 0) return code.map(({ spelling }) => spelling!);
    const at = (index: number): string[] =>
      [...labels[thread]].filter(([, target]) => target === index).map(([label]) => `${renamed(label)}:`);
    const cells = flatMap(code, ({ spelling, label }, i) => [
      ...at(i),
      label ? spelling!.replace(/(?<=^\S+)$/, " ") + renamed(label) : spelling!,
    ]);
    return [...cells, ...at(code.length)];
  });
  const widths = columns.map((cells) => cells.reduce((most, { length }) => Math.max(most, length), 0));
  const line = (row: number): string =>
    columns.map((cells, i) => ` ${(cells[row] ?? "").padEnd(widths[i])} `).join("|");
  return times(Math.max(...columns.map(({ length }) => length)), (row) => `${line(row)};\n`).join("");
}
