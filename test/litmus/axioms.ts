// Random AArch64 and RISC-V programs, and their final states by the axiomatic models: every choice of reads-from and
// coherence order that leaves two relations acyclic. It shares no code with the product.

import fc from "fast-check";

export interface Access {
  store: boolean;
  cell: "x" | "y";
  /** The barrier before it. */
  fence: "" | "full" | "load" | "store";
  /** Acquire or release. Only AArch64 tells a weak acquire from a strong one. */
  ordered: "" | "weak" | "strong";
  /** How it depends on the thread's last load. */
  depends: "" | "address" | "data" | "control";
}

const often = <T>(usual: T, ...others: T[]) => fc.constantFrom(usual, usual, usual, ...others);
const access = fc.record({
  store: fc.boolean(),
  cell: fc.constantFrom("x", "y"),
  fence: often("", "", "", "full", "load", "store"),
  ordered: often("", "weak", "strong"),
  depends: often("", "address", "data", "control"),
}) as fc.Arbitrary<Access>;
const thread = (minLength: number, maxLength: number) => fc.array(access, { minLength, maxLength, size: "max" });
export const weakPrograms = fc.oneof(
  fc.tuple(thread(2, 3), thread(2, 3)),
  fc.tuple(thread(1, 2), thread(2, 2), thread(2, 2)),
) as fc.Arbitrary<Access[][]>;

const lastLoad = (code: Access[], i: number) => code.findLastIndex(({ store }, j) => j < i && !store);
const valueOf = (t: number, i: number) => 1 + 3 * t + i;

function arm({ store, cell, fence, ordered, depends }: Access, t: number, i: number, from: number) {
  const on = from < 0 ? "" : depends;
  const base = cell === "x" ? "X10" : "X11";
  const mnemonic = store ? (ordered ? "STLR" : "STR") : { "": "LDR", weak: "LDAPR", strong: "LDAR" }[ordered];
  return [
    fence && `DMB ${{ full: "SY", load: "LD", store: "ST" }[fence]}`,
    on && (on === "control" ? `CBNZ W${from},L${t}${i}` : `EOR W8,W${from},W${from}`),
    on === "control" && `L${t}${i}:`,
    on === "address" && `ADD X12,${base},W8,SXTW`,
    store && (on === "data" ? `ADD W9,W8,#${valueOf(t, i)}` : `MOV W9,#${valueOf(t, i)}`),
    `${mnemonic} W${store ? 9 : i},[${on === "address" ? "X12" : base}]`,
  ];
}

function riscv({ store, cell, fence, ordered, depends }: Access, t: number, i: number, from: number) {
  const on = from < 0 ? "" : depends;
  const base = cell === "x" ? "x10" : "x11";
  return [
    fence && `fence ${{ full: "rw,rw", load: "r,rw", store: "w,w" }[fence]}`,
    on && (on === "control" ? `bne x${from + 1},x0,L${t}${i}` : `xor x8,x${from + 1},x${from + 1}`),
    on === "control" && `L${t}${i}:`,
    on === "address" && `add x12,${base},x8`,
    store && `ori x9,${on === "data" ? "x8" : "x0"},${valueOf(t, i)}`,
    `${store ? "sw" : "lw"}${ordered && (store ? ".rl" : ".aq")} x${store ? 9 : i + 1},0(${on === "address" ? "x12" : base})`,
  ];
}

export function table(columns: string[][]) {
  const headed = columns.map((cells, t) => [`P${t}`, ...cells]);
  const length = Math.max(...headed.map((cells) => cells.length));
  return Array.from({ length }, (_, row) => ` ${headed.map((cells) => cells[row] ?? "").join(" | ")} ;`).join("\n");
}

export function printWeak(program: Access[][], memory: string, condition = "") {
  const [name, print, prefix, first] =
    memory === "aarch64" ? (["AArch64", arm, "X", 0] as const) : (["RISCV", riscv, "x", 1] as const);
  const columns = program.map((code, t) =>
    code.flatMap((one, i) => print(one, t, i, lastLoad(code, i))).filter(Boolean),
  );
  const initial = program.map((_, t) => `${t}:${prefix}10=x; ${t}:${prefix}11=y;`).join(" ");
  const shown = program.flatMap((code, t) =>
    code.flatMap(({ store }, i) => (store ? [] : `${t}:${prefix}${i + first}`)),
  );
  return `${name} random\n{ ${initial} }\n${table(columns as string[][])}\nlocations [${[...shown, "x", "y"].join("; ")}]\n${condition}\n`;
}

type Event = Access & { t: number; i: number; code: Access[] };
type Relation = (a: Event, b: Event) => boolean;

function preserved(memory: string, source: Map<Event, Event | undefined>, a: Event, b: Event) {
  const { code } = a;
  const between = code.map((one, i) => ({ ...one, i })).slice(a.i + 1, b.i + 1);
  const on = (i: number, ...kinds: string[]) => lastLoad(code, i) === a.i && kinds.includes(code[i].depends);
  const fenced = between.some(
    ({ fence }) => fence === "full" || (fence === "load" && !a.store) || (fence === "store" && a.store && b.store),
  );
  const own = code.findLastIndex(({ store, cell }, i) => i < b.i && store && cell === b.cell);
  const forwarded =
    !b.store && own > a.i && (memory === "aarch64" || (source.get(b)?.t === b.t && source.get(b)?.i === own));
  return (
    fenced ||
    (a.cell === b.cell && b.store) ||
    (!a.store && !!a.ordered) ||
    (b.store && !!b.ordered) ||
    on(b.i, "address") ||
    (b.store && (on(b.i, "data") || between.some(({ i }) => on(i, "control", "address")))) ||
    (forwarded && on(own, "address", "data")) ||
    (memory === "aarch64" && a.store && !!a.ordered && !b.store && b.ordered === "strong") ||
    (a.cell === b.cell && !a.store && !b.store && own < a.i && source.get(a) !== source.get(b)) ||
    (memory === "ztso" && (!a.store || b.store))
  );
}

function acyclic(events: Event[], related: Relation): boolean {
  const first = events.find((b) => !events.some((a) => a !== b && related(a, b)));
  return (
    events.length === 0 ||
    (!!first &&
      acyclic(
        events.filter((event) => event !== first),
        related,
      ))
  );
}

const permutations = <T>(items: T[]): T[][] =>
  items.length === 0
    ? [[]]
    : items.flatMap((one) => permutations(items.filter((other) => other !== one)).map((rest) => [one, ...rest]));
const product = <T>(choices: T[][]) =>
  choices.reduce<T[][]>((all, own) => all.flatMap((some) => own.map((one) => [...some, one])), [[]]);

/** The values in each final state: those of the loads, then x and y. */
export function allowedValues(program: Access[][], memory: string): Set<string> {
  const events = program.flatMap((code, t) => code.map((one, i): Event => ({ ...one, t, i, code })));
  const loads = events.filter(({ store }) => !store);
  const storesTo = (cell: string) => events.filter((event) => event.store && event.cell === cell);
  const po: Relation = (a, b) => a.t === b.t && a.i < b.i;
  const coherent = (order: Event[]) => order.every((a, i) => !order.slice(i).some((b) => po(b, a)));
  const finals = new Set<string>();
  for (const orders of product(["x", "y"].map((cell) => permutations(storesTo(cell)).filter(coherent)))) {
    const rank = (store?: Event) => (store ? orders.flat().indexOf(store) : -1);
    for (const sources of product(loads.map(({ cell }) => [undefined, ...storesTo(cell)]))) {
      const source = new Map(loads.map((load, i) => [load, sources[i]]));
      const rf: Relation = (a, b) => source.get(b) === a;
      const later: Relation = (a, b) => b.store && a.cell === b.cell && rank(a.store ? a : source.get(a)) < rank(b);
      const local: Relation = (a, b) => rf(a, b) || later(a, b) || (po(a, b) && a.cell === b.cell);
      const global: Relation = (a, b) =>
        (rf(a, b) && a.t !== b.t) || later(a, b) || (po(a, b) && preserved(memory, source, a, b));
      if (!acyclic(events, local) || !acyclic(events, global)) continue;
      finals.add(
        [...sources, ...orders.map((order) => order.at(-1))]
          .map((store) => (store ? valueOf(store.t, store.i) : 0))
          .join(),
      );
    }
  }
  return finals;
}
