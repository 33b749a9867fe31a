/** Bounds the time that a store may stay in its buffer. A store that replaces another leaves the queue's length, and so the deadline, as it was. */
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Deadline } from "../../src/model/model.js";
import type { Buffered } from "../store-buffers/insert.js";

export function withDeadlines(buffered: Buffered, within: number | undefined): Buffered {
  const { model, queues } = buffered;
  if (within === undefined || queues.length === 0) return buffered;
  const deadlines = queues.map(({ owner, name, length, capacity }): Deadline => {
    if (length) return { name, process: owner, length, capacity, within };
    throw new InputError(
      error("timed-model", "--flush-within needs buffers of a fixed depth, with a clock for each entry"),
    );
  });
  const notes = [...model.notes, `Every store reaches memory within ${within} of its write.`];
  return { ...buffered, model: { ...model, deadlines, notes } };
}
