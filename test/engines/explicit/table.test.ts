import fc from "fast-check";
import { expect, it } from "vitest";
import { Budget } from "../../../src/engines/budget.js";
import { TableGrowth } from "../../../src/engines/explicit/store/growth.js";
import { BLOCK } from "../../../src/engines/explicit/store/plan.js";
import { Regions } from "../../../src/engines/explicit/store/region.js";
import { AMPLE_SPACE } from "../../../src/engines/explicit/store/space.js";
import { Header, Table } from "../../../src/engines/explicit/store/table.js";
import { runs } from "../../support/seed.js";

const CAPACITY = 256;

it("numbers keys as a Map does, whoever inserts them and however its growth is shared", () => {
  const shape = fc.record({
    width: fc.constantFrom(1, 2, 3, 5, 8),
    threads: fc.integer({ min: 1, max: 5 }),
    seed: fc.integer({ min: 1, max: 2 ** 31 - 2 }),
  });
  fc.assert(
    fc.property(shape, ({ width, threads, seed }) => {
      const below = (bound: number) => (seed = (seed * 48271) % (2 ** 31 - 1)) % bound;
      const regions = new Regions(new Budget({}), AMPLE_SPACE);
      const growth = new TableGrowth(regions, "test", width, { threads, capacity: CAPACITY });
      const tables = Array.from({ length: threads }, () => new Table(growth.shared));
      const ids = new Map<number, number>();
      // Keys differ in one word only, and the first is all zeros.
      const keyOf = (n: number) => Array.from({ length: width }, (_, word) => (word === n % width ? n << 13 : 0));

      while (ids.size < 30_000) {
        for (growth.grow(1); growth.shared.header[Header.STALE]; growth.grow(1)) {
          const first = below(threads);
          tables.forEach((table, i) => table.split((first + i) % threads, threads));
          for (const table of tables) table.settle();
        }
        const table = tables[below(threads)];
        const batch = Array.from({ length: below(below(4) ? CAPACITY : 6) }, () => below(2 * ids.size + 9));
        table.concurrent = below(2) === 0;
        table.put(0, batch.length, Int32Array.from(batch.flatMap(keyOf)), 0, width);
        table.insert(batch.length, 0);
        batch.forEach((n, item) => ids.has(n) || ids.set(n, table.idOf(item)));
        if (batch.some((n, item) => ids.get(n) !== table.idOf(item))) expect.unreachable("a key has two numbers");
      }
      expect([tables[0].count, new Set(ids.values()).size]).toEqual([ids.size, ids.size]);
      const stored = ([n, id]: [number, number]) =>
        keyOf(n).every((word, i) => word === tables[0].keys[id * width + i]);
      expect([...ids].every(stored)).toBe(true);
      regions.close();
    }),
    // Keys of over 64 words are copied in another way.
    { ...runs(7), examples: [[{ width: 65, threads: 2, seed: 1 }]] },
  );
});

it("tells the numbers in use from the gaps that threads leave", () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 2 * BLOCK + 1 }), fc.constantFrom(1, BLOCK - 1, BLOCK, 2 * BLOCK));
  // A thread that loses the race for its only new key has opened a block for nothing.
  const turn = fc.record({ thread: fc.nat(2), size, givesUp: fc.boolean(), loses: fc.boolean() });
  fc.assert(
    fc.property(fc.array(turn, { minLength: 1, maxLength: 8 }), fc.nat(3 * BLOCK), (turns, reach) => {
      const regions = new Regions(new Budget({}), AMPLE_SPACE);
      const growth = new TableGrowth(regions, "test", 1, { threads: 3, capacity: 16 * BLOCK });
      growth.grow(3);
      const tables = Array.from({ length: 3 }, () => new Table(growth.shared));
      const used = new Set<number>();
      for (const { thread, size, givesUp, loses } of turns) {
        const table = tables[thread];
        const keys = Int32Array.from({ length: size }, (_, item) => used.size + item);
        table.put(0, size, keys, 0, 1);
        table.insert(size, 0);
        for (let item = 0; item < size; item++) used.add(table.idOf(item));
        if (givesUp) table.giveUpBlock();
        if (loses) growth.shared.header[Header.BLOCKS]++;
      }
      for (const table of tables) table.giveUpBlock();

      const [table] = tables;
      let [nextUsed, nextGap] = [table.top, table.top];
      for (let id = table.top - 1; id >= 0; id--) {
        if (used.has(id)) nextUsed = id;
        else nextGap = id;
        const limit = Math.min(id + 1 + reach, table.top);
        if (table.usedFrom(id) !== nextUsed) expect.unreachable(`usedFrom(${id})`);
        if (used.has(id) && table.gapFrom(id, limit) !== Math.min(nextGap, limit)) expect.unreachable(`gapFrom(${id})`);
      }
      expect(table.count).toBe(used.size);
      regions.close();
    }),
    runs(60),
  );
});
