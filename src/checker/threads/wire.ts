// Posting a typed array cuts its length to 32 bits, and a region's is longer. So arrays travel as their buffers.

import { wordsOf } from "../store/region.js";

export function toWire(value: unknown): unknown {
  return value instanceof Int32Array ? value.buffer : mapMembers(value, toWire);
}

export function fromWire(value: unknown): unknown {
  return value instanceof SharedArrayBuffer ? wordsOf(value) : mapMembers(value, fromWire);
}

function mapMembers(value: unknown, map: (member: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, map(member)]));
}
