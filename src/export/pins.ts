/**
 * Writes a model as a plug-in in C for LTSmin's PINS interface. The plug-in makes the product with a property process
 * itself. Nothing of the user's text is in it, except in string literals.
 */
import { any, FALSE, inState } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process } from "../model/model.js";
import { type Slot, slotsOf } from "../model/slots.js";
import { allProcesses } from "../model/traverse.js";
import { conditionsOf } from "../semantics/conditions.js";
import type { Query } from "../semantics/trace.js";
import { Functions, type Routine } from "./pins/functions.js";
import { type Edge, edgesOf, type Group, groupsOf, rowsOf } from "./pins/groups.js";
import { INTERFACE, NEXT_STATE, PRELUDE, SET_UP } from "./pins/runtime.js";
import { Names } from "./promela/names.js";

const HEADING = `/* A model for LTSmin, written by fencepost.
   To check: gcc -O2 -shared -fPIC -o model.so FILE && pins2lts-mc --invariant=safe --action=error ./model.so */`;

/** LTSmin's tree of states needs two slots. */
const FEWEST_SLOTS = 2;

interface Label {
  readonly name: string;
  readonly test: Routine;
  /** The slot of the control state, if that is all that it tests. */
  readonly control?: number;
}

/**
 * In a text that is `driven` by a program, a broken invariant also shows as the action "error", because that is what
 * every back end can give a trace for.
 */
export function printPins(model: Model, { invariants }: Query, driven = false): string {
  if (model.acceptance.length > 0) throw new Error("Acceptance sets must be lowered before printing.");
  const slots = slotsOf(model);
  const functions = new Functions(model);
  const edges = edgesOf(model, functions);
  const groups = groupsOf(model, functions, driven ? invariants : []);
  // The guards of a product would have to name the property's edges, and LTSmin cannot reduce one anyway.
  const guards = new Guards(model, functions, driven || model.property ? [] : groups);
  const labels = [...guards.labels, ...labelsOf(model, invariants, functions, driven)];

  const padding = Array.from({ length: FEWEST_SLOTS - slots.all.length }, (_, i) => `unused${i}`);
  const names = new Names();
  const slotNames = [...slots.all.map((slot, i) => nameOf(slot, i, model, names)), ...padding];
  const sizes = { SLOTS: slotNames.length, GROUPS: groups.length, GUARDS: guards.labels.length, LABELS: labels.length };
  const groupRow = (group: Group): string =>
    `{${[edgeRow(group), ...[...rowsOf(model, group, edges), ...guards.listsOf(group)].map(list)].join(", ")}}`;
  const labelRow = ({ name, test, control = -1 }: Label): string =>
    `{${quote(name)}, ${test.name}, ${list([...test.reads])}, ${control}}`;
  const sections = [
    HEADING,
    table("const char *const pins_notes[]", [...model.notes.map(quote), "0"]),
    INTERFACE,
    PRELUDE,
    `enum { ${Object.entries(sizes)
      .map(([name, size]) => `${name} = ${size}, `)
      .join("")}VALID_END = GUARDS };`,
    table("static const char *const slot_names[SLOTS]", slotNames.map(quote)),
    `static int initial[SLOTS] = {${slots
      .initialState()
      .map((value) => value & 65535)
      .join(", ")}};`,
    functions.definitions().join("\n"),
    table("static const edge_t edges[]", [...edges.map(edgeRow), "{NULL, NULL, 0}"]),
    table("static const group_t groups[GROUPS]", groups.map(groupRow)),
    table("static const label_t labels[LABELS]", labels.map(labelRow)),
    NEXT_STATE,
    SET_UP,
  ];
  return `${sections.join("\n\n")}\n`;
}

/** The conditions of the groups, each once. They are the first labels. */
class Guards {
  readonly labels: Label[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly lists = new Map<Group, number[][]>();

  constructor(
    private readonly model: Model,
    private readonly functions: Functions,
    groups: readonly Group[],
  ) {
    for (const group of groups) {
      const changes = group.moves.filter(({ transition: { from, to } }) => from !== to);
      const ends = (["to", "from"] as const).map((end) =>
        changes.map(({ process, transition }) => inState(process.name, transition[end])),
      );
      this.lists.set(
        group,
        [group.guards, ...ends].map((some) => [...new Set(some.map((guard) => this.number(guard)))]),
      );
    }
  }

  /** The group's guards, the control states that it enters, and those that it leaves. */
  listsOf(group: Group): number[][] {
    return this.lists.get(group) ?? [[], [], []];
  }

  private number(guard: Expr): number {
    const test = this.functions.test([guard]);
    if (!this.numbers.has(test.name))
      this.numbers.set(test.name, this.labels.push({ name: `guard_${this.labels.length}`, test }) - 1);
    const number = this.numbers.get(test.name)!;
    if (guard.kind === "state")
      this.labels[number] = { ...this.labels[number], control: slotsOf(this.model).process(guard.process).slot };
    return number;
  }
}

/** The run-time code expects `valid_end_state` first. For an engine, a pass has already carried out the end states. */
function labelsOf(model: Model, invariants: readonly Expr[], functions: Functions, driven: boolean): Label[] {
  const { property, processes } = model;
  // Where nothing can move, nothing is left to flush.
  const flushes = ({ transitions }: Process): boolean => transitions.some(({ origin }) => origin.kind === "flush");
  const ended = processes
    .filter((process) => !flushes(process))
    .map(({ name, ends = [] }) => any(ends.map((state) => inState(name, state))));
  const conditions = {
    valid_end_state: driven ? [FALSE] : ended,
    safe: [...(driven ? [] : invariants), ...conditionsOf(allProcesses(model), "assertions")],
    exact: conditionsOf(processes, "bounds"),
    ...(property && { buchi_accept: [any(property.accepting.map((state) => inState(property.name, state)))] }),
  };
  return Object.entries(conditions).map(([name, all]) => ({ name, test: functions.test(all) }));
}

/** With a prefix, so that no variable can hide a label. */
function nameOf(slot: Slot, number: number, model: Model, names: Names): string {
  if (slot.kind === "control") return names.control(slot.process.name);
  if (slot.kind === "variable") {
    const { process, variable, element } = slot;
    return names.variable({ process: process?.name, name: variable.name }) + (variable.array ? `[${element}]` : "");
  }
  return `${names.channel(slot.channel.name)}[${number - slotsOf(model).channel(slot.channel.name).slot}]`;
}

function edgeRow({ test, fire, channel }: Edge): string {
  return `{${test.name}, ${fire.name}, ${channel}}`;
}

function list(items: readonly number[]): string {
  return `LIST(${[...items.toSorted((a, b) => a - b), -1].join(", ")})`;
}

function table(declaration: string, rows: readonly string[]): string {
  return `${declaration} = {\n${rows.map((row) => `  ${row},\n`).join("")}};`;
}

/** All but the plainest characters are bytes in octal, which leaves no quote, line end or trigraph. */
function quote(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return `"${text.replace(/[^\w .,:;()[\]<>=+-]/gu, (other) => Array.from(Buffer.from(other), octal).join(""))}"`;
}
