import { expect, test } from "vitest";
import { decodeSource } from "../../src/syntax/decode.js";
import { LIMITS } from "../../src/syntax/limits.js";
import { parseModel } from "../../src/syntax/parse.js";
import { errorsOf, summary } from "./support.js";

const CLEAN = "// Pelánek\nbyte x;\nprocess P { state s; init s; }\nsystem async;";
const utf8 = (text: string) => Buffer.from(text);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each(
  Object.entries({
    "UTF-8": utf8(CLEAN),
    "UTF-8 with a mark": utf8(`\ufeff${CLEAN}`),
    "UTF-16LE": utf16(CLEAN),
    "UTF-16BE": utf16(CLEAN).swap16(),
    "UTF-16LE with a mark and CRLF": utf16(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`),
    "UTF-16BE with a mark": utf16(`\ufeff${CLEAN}`).swap16(),
    "Latin-1 with no-break spaces": Buffer.from(CLEAN.replaceAll(" ", "\u00a0"), "latin1"),
    CR: utf8(CLEAN.replaceAll("\n", "\r")),
    "thin and zero-width spaces": utf8(CLEAN.replaceAll(" ", "\u2009\u200b")),
  }),
)("%s gives the clean text", (_, bytes) => expect(decodeSource("m", bytes).text).toBe(CLEAN));

test.each([
  [utf8(""), "empty-file: the file is empty"],
  [utf8("\ufeff// nothing\n"), "empty-file: the file holds only comments"],
  [Buffer.from(Array.from({ length: 512 }, (_, i) => i % 256)), "binary-file"],
  [Buffer.alloc(LIMITS.fileSize.most + 1), "limit: m: the limit of 20,000,000 bytes"],
  [
    utf8("#define N 2\nbool flag;\nactive [N] proctype user() { flag = 1 }"),
    "3:12 wrong-format: this looks like Promela",
  ],
  [utf8('X86 SB\n"test"\n{ x=0; }'), "this looks like a litmus test"],
  [utf8("#define a (x == 1)\n#property G a"), "this looks like a file of LTL properties"],
  [utf8(`default(N, 2)\n${CLEAN}`), "this looks like a parametrised model"],
  [utf8("process P { state s; init s; trans s → s {}; } system async;"), "typographic arrow"],
  [Buffer.from(`\x93x\x94 ${CLEAN}`, "latin1"), "typographic quote"],
])("the cause is named, case %#", (bytes, cause) => {
  expect(errorsOf(() => parseModel(decodeSource("m", bytes))).map(summary)[0]).toContain(cause);
});
