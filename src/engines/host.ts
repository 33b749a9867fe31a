// How much memory and address space the system leaves to this process.

import { readFileSync } from "node:fs";
import { freemem, totalmem } from "node:os";
import { posix } from "node:path";

/** A file of the kernel's, or nothing where there is no such file. */
export type Read = (path: string) => string;

export function readIfThere(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

function figure(text: string, label = ""): number | undefined {
  const digits = new RegExp(`^${label}\\s*(\\d+)`, "m").exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** In bytes. The page cache counts as available, since the kernel gives it up on demand. */
export function availableMemory(platform = process.platform, read: Read = readIfThere): number {
  // macOS keeps hardly a page free, and makes room by dropping caches and compressing.
  if (platform === "darwin") return 0.75 * totalmem();
  const kilobytes = figure(read("/proc/meminfo"), "MemAvailable:");
  return Math.min(kilobytes === undefined ? freemem() : 1024 * kilobytes, ...roomInGroups(read));
}

/** Of another process, in bytes, or 0 where the system does not tell. */
export function residentMemory(pid: number): number {
  return 1024 * (figure(readIfThere(`/proc/${pid}/status`), "VmRSS:") ?? 0);
}

/** Versions 1 and 2 of control groups. */
const HIERARCHIES = [
  {
    member: /^\d+:(?:[^:]*,)?memory(?:,[^:]*)?:(\/.*)/m,
    root: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file ", "total_inactive_file "],
  },
  {
    member: /^0::(\/.*)/m,
    root: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cache: ["active_file ", "inactive_file "],
  },
];

/** A scheduler limits a group above the process's own, and a container sees its own group as the root. */
function roomInGroups(read: Read): number[] {
  const memberships = read("/proc/self/cgroup");
  return HIERARCHIES.flatMap(({ member, root, limit, usage, cache }) =>
    ancestry(member.exec(memberships)?.[1] ?? "/").map((group) => {
      const file = (name: string): string => read(posix.join(root, group, name));
      const cached = cache.reduce((sum, label) => sum + (figure(file("memory.stat"), label) ?? 0), 0);
      return (figure(file(limit)) ?? Infinity) - (figure(file(usage)) ?? 0) + cached;
    }),
  );
}

function ancestry(path: string): string[] {
  return path === "/" ? [path] : [path, ...ancestry(posix.dirname(path))];
}

const ADDRESS_LIMIT = figure(readIfThere("/proc/self/limits"), "Max address space") ?? Infinity;

/** Whether `ulimit -v` rules out what is otherwise done: to reserve gigabytes for every array and every machine. */
export const CRAMPED = ADDRESS_LIMIT < 2 ** 42;

/** By default, V8 reserves half a gigabyte for each worker's code. */
export const WORKER_LIMITS = CRAMPED ? { codeRangeSizeMb: 32 } : undefined;

/** The bytes that `ulimit -v` still allows. */
export function freeAddressSpace(): number {
  return ADDRESS_LIMIT - 1024 * (figure(readIfThere("/proc/self/status"), "VmSize:") ?? 0);
}
