import type { Timeline } from "../content.js";
import { element, vector } from "./dom.js";
import { drawWire } from "./draw-wire.js";
import type { Point, Wire } from "./wires.js";

const SAMPLE: readonly Point[] = [
  [0, 7],
  [26, 7],
];

/** Explains the wires that this trace has. */
export function legend({ steps, stores }: Timeline): HTMLElement {
  const notes = new Set(steps.flatMap(({ cards }) => cards.flatMap(({ notes }) => notes.map(({ kind }) => kind))));
  const left = stores.filter(({ ended }) => ended === undefined);
  const entries: [Wire["kind"], string, boolean][] = [
    ["flushed", "store and its flush", steps.some(({ flush }) => flush !== undefined)],
    ["pending", "stays pending", left.some(({ becomes }) => becomes === undefined)],
    ["wrap", "into the next round", left.some(({ becomes }) => becomes !== undefined)],
    ["lost", "value lost", notes.has("lost")],
    ["miss", "read misses a store", notes.has("miss")],
    ["write", "straight to memory", notes.has("atomic") || notes.has("direct")],
    ["rendezvous", "rendezvous", notes.has("send")],
    ["overtakes", "overtakes an earlier access", notes.has("overtakes")],
  ];
  const items = entries
    .filter(([, , present]) => present)
    .map(([kind, text]) => element("span", "", vector("svg", {}, drawWire({ kind, points: SAMPLE }, 0, 14)), text));
  return element("div", "legend", items);
}
