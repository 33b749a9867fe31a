// V8's own `flatMap` and `Array.from` take many times as long as a loop, which shows where thousands of small models are built.

export function flatMap<T, U>(items: readonly T[], map: (item: T, index: number) => readonly U[]): U[] {
  const result: U[] = [];
  for (let i = 0; i < items.length; i++) {
    const part = map(items[i], i);
    for (let j = 0; j < part.length; j++) result.push(part[j]);
  }
  return result;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  const result: T[] = [];
  for (let i = 0; i < count; i++) result.push(make(i));
  return result;
}
