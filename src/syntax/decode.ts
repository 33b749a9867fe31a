import { isUtf8 } from "node:buffer";
import { error, InputError } from "../model/diagnostic.js";
import type { Source } from "../model/source.js";
import { exceeds, limitError } from "./limits.js";

/** Turns a file as it was saved into clean text: LF line ends and plain spaces. Throws an `InputError`. */
export function decodeSource(name: string, bytes: Uint8Array): Source {
  if (exceeds("fileSize", bytes.length)) {
    const refusal = limitError("fileSize");
    throw new InputError({ ...refusal, message: `${name}: ${refusal.message}` });
  }
  const decoded = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (isBinary(decoded)) {
    throw new InputError(error("binary-file", `${name} is not a text file`, undefined, "save it as UTF-8 text"));
  }
  const text = decoded
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, " ")
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, "");
  return { name, text };
}

/** Edits the ASCII characters of a file, and keeps its encoding and all other bytes. */
export function editAscii(file: Uint8Array, edit: (text: string) => string): Uint8Array {
  const bytes = Buffer.from(file);
  const order = utf16Order(bytes);
  if (!order) return Buffer.from(edit(bytes.toString("latin1")), "latin1");
  const edited = Buffer.from(edit(decode(bytes)), "utf16le");
  return order === "big" ? edited.swap16() : edited;
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return (order === "big" ? units.swap16() : units).toString("utf16le");
  }
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const latin1 = bytes.toString("latin1").replace(/^\u00ef\u00bb\u00bf/, "");
  return latin1.replace(/[\u0091-\u0097]/g, (byte) => WINDOWS_PUNCTUATION[byte.charCodeAt(0) - 0x91]);
}

/** Windows puts these where Latin-1 has control characters. */
const WINDOWS_PUNCTUATION = "‘’“”•–—";

const SAMPLE = 4096;

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): "little" | "big" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "little";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "big";
  const sample = bytes.subarray(0, SAMPLE);
  if (!sample.includes(0)) return undefined;
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.abs(even - odd) <= sample.length / 8) return undefined;
  return odd > even ? "little" : "big";
}

/** Spelt out, since a class such as `\p{Cc}` takes half a millisecond to compile. */
const NO_CONTROL = /[\t-\r -~\u00a0-\uffff]+/g;

/** A few control characters are left for the parser to point at. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  return text.includes("\0") || sample.replace(NO_CONTROL, "").length > 4 + sample.length / 20;
}
