// Posting a typed array cuts its length to 32 bits, and a region's is longer. So arrays travel as their parts.

type View = { readonly wordsIn: SharedArrayBuffer; readonly byteOffset: number; readonly length: number };

export function toWire(value: unknown): unknown {
  if (!(value instanceof Int32Array)) return mapMembers(value, toWire);
  return { wordsIn: value.buffer, byteOffset: value.byteOffset, length: value.length };
}

export function fromWire(value: unknown): unknown {
  const view = value as View | undefined;
  return view?.wordsIn ? new Int32Array(view.wordsIn, view.byteOffset, view.length) : mapMembers(value, fromWire);
}

function mapMembers(value: unknown, map: (member: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, map(member)]));
}
