// Standard output and standard error. Node's own streams are slow to set up, so a short text goes without them.

import { fstatSync, writeSync } from "node:fs";

/** In bytes. A pipe takes so many without making the writer wait. */
const SHORT = 4096;

class Stream {
  onError: (failure: NodeJS.ErrnoException) => void = () => {};
  /** A console of Windows takes no UTF-8. */
  private room = process.platform === "win32" ? 0 : SHORT;
  private stream?: NodeJS.WriteStream;
  private terminal?: boolean;

  constructor(
    private readonly descriptor: number,
    private readonly name: "stdout" | "stderr",
  ) {}

  get isTTY(): boolean {
    return (this.terminal ??=
      (this.room === 0 || fstatSync(this.descriptor).isCharacterDevice()) && !!process[this.name].isTTY);
  }

  write(text: string | Uint8Array): void {
    const bytes = typeof text === "string" ? Buffer.from(text) : text;
    const written = bytes.length <= this.room ? this.writeAtOnce(bytes) : 0;
    this.room = written < bytes.length ? 0 : this.room - written;
    if (written === bytes.length) return;
    this.stream ??= process[this.name].on("error", this.onError);
    this.stream.write(bytes.subarray(written));
  }

  /** After a failure, Node's stream waits or reports it. */
  private writeAtOnce(bytes: Uint8Array): number {
    try {
      return writeSync(this.descriptor, bytes);
    } catch {
      return 0;
    }
  }
}

export const stdout = new Stream(1, "stdout");
export const stderr = new Stream(2, "stderr");
