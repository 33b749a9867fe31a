/**
 * The strongly connected components of what the roots reach, each one before those that lead to it. This is Tarjan's
 * algorithm, without recursion.
 */
export function components<Node>(roots: Iterable<Node>, successors: (node: Node) => Iterable<Node>): Node[][] {
  const found: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or Infinity once its component is complete. */
  const places = new Map<Node, number>();
  const path: { place: number; low: number; rest: Iterator<Node> }[] = [];
  const enter = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ place, low: place, rest: successors(node)[Symbol.iterator]() });
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    while (path.length > 0) {
      const top = path.at(-1)!;
      const next = top.rest.next();
      if (!next.done) {
        if (places.has(next.value)) top.low = Math.min(top.low, places.get(next.value)!);
        else enter(next.value);
        continue;
      }
      path.pop();
      if (top.low < top.place) path.at(-1)!.low = Math.min(path.at(-1)!.low, top.low);
      else {
        found.push(open.splice(top.place));
        for (const member of found.at(-1)!) places.set(member, Infinity);
      }
    }
  }
  return found;
}
