import { type Forest, HEADER } from "./forest.js";
import { EMPTY, FULL, type Node } from "./row.js";

/** A number for as long as that is exact, since those are far quicker. */
type Count = number | bigint;

function plus(a: Count, b: Count): Count {
  const small = typeof a === "number" && typeof b === "number" && a + b <= Number.MAX_SAFE_INTEGER;
  return small ? a + b : BigInt(a) + BigInt(b);
}

function times(a: Count, b: Count): Count {
  const small = typeof a === "number" && typeof b === "number" && a * b <= Number.MAX_SAFE_INTEGER;
  return small ? a * b : BigInt(a) * BigInt(b);
}

/** Counts members exactly. It remembers nodes, so it is of no use after a collection. */
export class Census {
  private readonly sizes = new Map<Node, Count>([
    [EMPTY, 0],
    [FULL, 1],
  ]);

  constructor(private readonly forest: Forest) {}

  size(set: Node): bigint {
    return BigInt(this.below(set));
  }

  /** The members of a whole set that pass through nodes of `layer` and end in the part of each that `part` picks. */
  through(layer: Layer, part: (node: Node) => Node): bigint {
    let total: Count = 0;
    for (const [node, paths] of layer) total = plus(total, times(paths, this.below(part(node))));
    return BigInt(total);
  }

  private below(node: Node): Count {
    let size = this.sizes.get(node);
    if (size !== undefined) return size;
    const { pool } = this.forest;
    size = 0;
    for (let at = node + HEADER, end = this.forest.end(node); at < end; at += 2) {
      size = plus(size, this.below(pool[at + 1]));
    }
    this.sizes.set(node, size);
    return size;
  }
}

/** The nodes of one level of a set, each with the number of paths that lead to it. */
export type Layer = ReadonlyMap<Node, Count>;

export function layerBelow(forest: Forest, layer: Layer): Layer {
  const below = new Map<Node, Count>();
  for (const [node, paths] of layer) {
    for (let at = node + HEADER; at < forest.end(node); at += 2) {
      const child = forest.pool[at + 1];
      below.set(child, plus(below.get(child) ?? 0, paths));
    }
  }
  return below;
}
