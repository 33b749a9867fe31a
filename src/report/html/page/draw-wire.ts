import { vector } from "./dom.js";
import type { Point, Wire } from "./wires.js";

const CORNER = 7;

/** Each starts at the end of a wire that points right. */
const ARROW = "l-8 -4v8z";
const CROSS = "m-4.5 -4.5l9 9m0 -9l-9 9";
const RING = "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0";
const SQUARE = "m0 -4h8v8h-8z";

const TIPS: Record<Wire["kind"], string> = {
  flushed: ARROW,
  lost: CROSS,
  pending: SQUARE,
  carried: "",
  wrap: ARROW,
  miss: RING,
  write: ARROW,
  rendezvous: ARROW,
  overtakes: ARROW,
};

/** Draws only what lies between two heights, because a wire may be millions of pixels long. */
export function drawWire({ kind, points }: Pick<Wire, "kind" | "points">, top: number, bottom: number): SVGElement {
  const clamped = points.map(([x, y]): Point => [x, Math.min(bottom, Math.max(top, y))]);
  const [[fromX, fromY], [x, y]] = points.slice(-2);
  const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return vector(
    "g",
    { class: `wire ${kind}` },
    vector("path", { class: "line", d: rounded(clamped) }),
    vector("path", { class: "tip", d: `M0 0${TIPS[kind]}`, transform: `translate(${x} ${y}) rotate(${angle})` }),
  );
}

function rounded(points: readonly Point[]): string {
  const corners = points.slice(1, -1).map((point, i) => {
    return `L${towards(point, points[i])}Q${point} ${towards(point, points[i + 2])}`;
  });
  return `M${points[0]}${corners.join("")}L${points.at(-1)}`;
}

function towards([x, y]: Point, [otherX, otherY]: Point): Point {
  const shift = (distance: number): number => Math.max(-CORNER, Math.min(CORNER, distance / 2));
  return [x + shift(otherX - x), y + shift(otherY - y)];
}
