/** Turns a story into what the diagram shows: a card for each move, and a span for each store. */
import type { Action, Event, Place, Read, StepEvent, Story } from "../../results/story.js";
import { stepName } from "../../results/wording.js";
import { counted } from "../../results/wording.js";
import { bindingText, delayText, overlooked } from "../trace-text.js";
import type { Card, Note, Step, Timeline } from "./content.js";
import { Spans, storeText } from "./spans.js";

/** A larger state is shown only as far as the run touches it. */
const WHOLE_STATE_UP_TO = 200;
/** Of the reads in one move to which buffers make no difference. */
const MOST_PLAIN_READS = 4;

type Naming = (action: Action) => string;

export const byStates: Naming = (action) => ("overtakes" in action ? action.place!.text : stepName(action, "→"));

/** Lines are those of the source named `file`. `naming` gives each card its title. */
export function timelineOf(story: Story, file: string, naming = byStates): Timeline {
  const { message, place, initial, prefix, cycle } = story;
  const events = [...prefix, ...cycle];
  const spans = new Spans();
  const steps = events.map((event) => stepOf(event, spans, file, naming));
  const loop = cycle.length > 0 ? prefix.length : undefined;
  if (loop !== undefined) spans.closeCycle(loop);
  const touched = new Set(events.flatMap(namesIn));
  const shown = initial.filter(
    ({ kind, name }) => initial.length <= WHOLE_STATE_UP_TO || kind === "control" || touched.has(name),
  );
  return {
    message,
    line: lineIn(file, place),
    processes: initial.filter(({ kind }) => kind === "control").map(({ name }) => name),
    initial: shown,
    untouched: initial.length - shown.length,
    steps,
    loop,
    stores: spans.all,
  };
}

function lineIn(file: string, place?: Place): number | undefined {
  return place?.file === file ? place.line : undefined;
}

function namesIn(event: Event): string[] {
  const accesses = event.kind === "step" ? [...event.reads, ...event.writes] : [];
  return [...event.changes.map(({ name }) => name), ...accesses.map(({ location }) => location)];
}

function stepOf(event: Event, spans: Spans, file: string, naming: Naming): Step {
  const changes = event.changes.map(({ name, value }) => ({ name, value }));
  if (event.kind === "stutter") return { cards: [], changes };
  if (event.kind === "delay") return { cards: [], delay: delayText(event), changes };
  if (event.kind === "flush") return { cards: [], flush: spans.end(event.store, event.number), changes };
  const cards = (event.partner ? [event, event.partner] : [event]).map((action): Card => {
    const { process, place } = action;
    return { process, title: naming(action), line: lineIn(file, place), notes: notesOf(event, action, spans) };
  });
  return { cards, changes };
}

function notesOf(event: StepEvent, action: Action, spans: Spans): Note[] {
  const { number, partner, error } = event;
  const own = ({ process }: { process: string }): boolean => process === action.process;
  const writes = event.writes.filter(own).map((write): Note => {
    const store = write.route === "buffered" ? spans.issue(write, number) : undefined;
    return { kind: write.route, text: storeText(write), store };
  });
  const losses = event.lost
    .filter(({ store }) => own(store))
    .map(({ how, store }): Note => ({
      kind: "lost",
      text: `${storeText(store)} ${how}`,
      store: spans.end(store, number),
    }));
  const passed = (event.overtakes ?? []).map(({ place, event: overtaken }): Note => ({
    kind: "overtakes",
    text: `ahead of ${place.text}`,
    overtaken,
  }));
  const notes = [
    ...readNotes(event.reads.filter(own), spans),
    ...writes,
    ...losses,
    ...passed,
    ...localNotes(event, action),
  ];
  if (partner && action !== partner) return [...notes, { kind: "send", text: `sends to ${partner.process}` }];
  return error ? [...notes, { kind: "error", text: error }] : notes;
}

function readNotes(reads: readonly Read[], spans: Spans): Note[] {
  const notes = reads.flatMap((read): Note[] => {
    const text = `reads ${storeText(read)}`;
    const misses = overlooked(read).map((store): Note => {
      return { kind: "miss", text: `misses ${storeText(store)} of step ${store.event}`, store: spans.find(store) };
    });
    if (misses.length > 0) return [{ kind: "stale", text }, ...misses];
    return [{ kind: read.from === "buffer" ? "forwarded" : "read", text }];
  });
  const surplus = new Set(notes.filter(({ kind }) => kind === "read").slice(MOST_PLAIN_READS));
  if (surplus.size <= 1) return notes;
  return [...notes.filter((note) => !surplus.has(note)), { kind: "read", text: counted(surplus.size, "more read") }];
}

/** A channel changes only in a step of one process. */
function localNotes({ changes }: StepEvent, { process }: Action): Note[] {
  const owner = `${process}->`;
  return changes
    .filter(({ kind, name }) => kind === "channel" || (kind === "local" && name.startsWith(owner)))
    .map((change) => ({ kind: "local", text: bindingText(change).slice(change.kind === "local" ? owner.length : 0) }));
}
