// How the main thread and its workers take turns. They work in rounds, and between rounds only the main thread runs.

export const Signal = { ORDER: 0, BUSY: 16, JOINED: 32, TROUBLE: 33, SIZE: 48 } as const;

export const Trouble = { CRASH: 1, TOO_NARROW: 2 } as const;

/** One thread's part in a round. The main thread is member 0. */
export type Task = (member: number, members: number) => void;

export const DISMISSED = -1;
export const MAX_THREADS = 256;

/** An order is one word, so that a worker never sees half of one. */
export function encodeOrder(round: number, task: number, members: number): number {
  return ((round & 0x7fff) << 16) | (task << 10) | members;
}

export function decodeOrder(order: number): { task: number; members: number } {
  return { task: (order >> 10) & 63, members: order & 1023 };
}

/** Waking a sleeping thread takes longer than many a pause between rounds. */
const SPINS = 4000;

/** Waits until the signal no longer has this value, or for that many milliseconds. */
export function awaitChange(signals: Int32Array, signal: number, value: number, timeout = Infinity): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(signals, signal) !== value) return;
  Atomics.wait(signals, signal, value, timeout);
}
