// The shapes that stay plain strings where they can. Those are much cheaper to lay out, and need no printer at all.
import type { BinaryOperator } from "../model/expression.js";
import { type Doc, longChain } from "./layout.js";

export function concat(...parts: Doc[]): Doc {
  return parts.every((part) => typeof part === "string") ? parts.join("") : parts;
}

/** A chain this short reads better whole than broken. */
const UNBROKEN_LENGTH = 40;

/** Operands that operators of one level join. Each but the first starts with its operator. */
export function chain(links: readonly Doc[], operator: BinaryOperator): Doc {
  const whole = links.every((link) => typeof link === "string") && links.join(" ");
  return whole && whole.length <= UNBROKEN_LENGTH ? whole : longChain(links, operator);
}
