// The binary format of a module.

import { type Code, sizeOf, unsigned } from "./instructions.js";

export const Section = {
  TYPE: 1,
  IMPORT: 2,
  FUNCTION: 3,
  TABLE: 4,
  MEMORY: 5,
  EXPORT: 7,
  ELEMENT: 9,
  CODE: 10,
  DATA: 11,
} as const;

/** What is imported or exported. */
export const External = { FUNCTION: 0, MEMORY: 2 } as const;

export const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
export const sized = (code: Code): Code => [unsigned(sizeOf(code)), code];
export const section = (id: number, items: readonly Code[]): Code => [id, sized(vector(items))];
export const text = (name: string): Code => vector([...name].map((character) => character.charCodeAt(0)));
export const signature = (parameters: readonly number[], result: number): Code => [
  0x60,
  vector(parameters),
  vector([result]),
];

export function encodeModule(sections: readonly Code[]): Uint8Array<ArrayBuffer> {
  const code = [[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0], sections];
  const bytes = new Uint8Array(sizeOf(code));
  let length = 0;
  const write = (part: Code): void => {
    if (typeof part === "number") bytes[length++] = part;
    else for (let i = 0; i < part.length; i++) write(part[i]);
  };
  write(code);
  return bytes;
}
