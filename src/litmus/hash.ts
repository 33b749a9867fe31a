/**
 * The digest by which herd7's log tools tell tests apart. It covers the initial state, the code as herd7 prints it, and
 * the locations that are shown.
 */
import { createHash } from "node:crypto";
import { textAt } from "../model/source.js";
import { printLocation, shownLocations } from "./propositions.js";
import type { Declaration, LitmusTest, Location } from "./test.js";

/** Nothing if herd7 cannot read the test, or if it is not certain how herd7 would print it. */
export function hashOf(test: LitmusTest): string | undefined {
  if (test.threads.some((code) => code.some(({ spelling }) => spelling === undefined))) return undefined;
  if (test.metadata.has("hash")) return /^\w+$/.exec(test.metadata.get("hash")!)?.[0];
  const parts = [
    initialState(test),
    codeOf(test),
    sorted(shownLocations(test), (one) => one)
      .map(nameOf)
      .join("; "),
  ];
  if (parts[0] === undefined || ["memorytype", "mt", "cache"].some((key) => test.metadata.has(key))) return undefined;
  return md5(Buffer.concat(parts.map((part) => md5(part!)))).toString("hex");
}

function md5(data: string | Buffer): Buffer {
  return createHash("md5").update(data).digest();
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** A register goes by the name that the test gave it. */
function spelt(location: Location): string {
  return location.kind === "cell" ? location.name : /%?[\w.]+$/.exec(textAt(location.position))![0];
}

function isShared(location: Location): boolean {
  return location.kind === "register" && textAt(location.position).startsWith("%");
}

function nameOf(location: Location): string {
  if (location.kind === "cell") return location.element === undefined ? location.name : printLocation(location);
  return `${isShared(location) ? "" : `${location.thread}:`}${spelt(location).replace("%", "")}`;
}

/** Registers by thread, then those of all threads, then cells, then elements; and each once. */
function sorted<T>(items: readonly T[], locationOf: (item: T) => Location): T[] {
  const rank = (one: Location): number =>
    one.kind === "register" ? Number(isShared(one)) : one.element === undefined ? 2 : 3;
  const thread = (one: Location): number => (one.kind === "register" ? one.thread : 0);
  const element = (one: Location): number => (one.kind === "cell" ? (one.element ?? 0) : 0);
  return [...new Map(items.map((item) => [nameOf(locationOf(item)), item])).values()].sort((first, second) => {
    const [a, b] = [locationOf(first), locationOf(second)];
    return rank(a) - rank(b) || thread(a) - thread(b) || compare(spelt(a), spelt(b)) || element(a) - element(b);
  });
}

function initialState({ declarations }: LitmusTest): string | undefined {
  const whole = ({ location }: Declaration): Location =>
    location.kind === "cell" ? { ...location, element: undefined } : location;
  const distinct = sorted(declarations, whole);
  const written = new Set(declarations.map(({ location }) => location.position.offset));
  if (distinct.length < written.size) return undefined;
  const entries = distinct.map(({ location, typeName = "", values: [value] }) => {
    if (location.kind === "cell" && location.element !== undefined) return `${typeName}${printLocation(location)}`;
    return `${typeName}${nameOf(location)}=${!value ? 0 : value.kind === "address" ? value.name : textAt(value.position)}`;
  });
  return entries.join("; ");
}

function codeOf({ threads, labels }: LitmusTest): string {
  const names = [...new Set([...labels.flatMap((own) => [...own.keys()])])].sort(compare);
  const renamed = (label: string): string => `L${String(names.indexOf(label)).padStart(2, "0")}`;
  const columns = threads.map((code, thread) => {
    const at = (index: number): string[] =>
      [...labels[thread]].filter(([, target]) => target === index).map(([label]) => `${renamed(label)}:`);
    const cells = code.flatMap(({ spelling, label }, i) => [
      ...at(i),
      label ? spelling!.replace(/(?<=^\S+)$/, " ") + renamed(label) : spelling!,
    ]);
    return [...cells, ...at(code.length)];
  });
  const widths = columns.map((cells) => cells.reduce((most, { length }) => Math.max(most, length), 0));
  const line = (row: number): string =>
    columns.map((cells, i) => ` ${(cells[row] ?? "").padEnd(widths[i])} `).join("|");
  return Array.from({ length: Math.max(...columns.map(({ length }) => length)) }, (_, row) => `${line(row)};\n`).join(
    "",
  );
}
