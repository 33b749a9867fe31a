import type { Plugin } from "prettier";
import { formatDoc } from "./format.js";
import { type Doc, LINE_WIDTH } from "./layout.js";

/** Comments are already in the layout, so Prettier sees a tree of one node. */
interface LaidOut {
  readonly layout: Doc;
  readonly length: number;
}

const plugin: Plugin<LaidOut> = {
  languages: [{ name: "DVE", parsers: ["dve"], extensions: [".dve", ".DVE"] }],
  parsers: {
    dve: {
      astFormat: "dve",
      parse: (text, { filepath }) => ({
        layout: formatDoc({ name: filepath ?? "<input>", text }),
        length: text.length,
      }),
      locStart: () => 0,
      locEnd: ({ length }) => length,
    },
  },
  printers: { dve: { print: ({ node }) => node.layout, getVisitorKeys: () => [] } },
  defaultOptions: { printWidth: LINE_WIDTH },
};

export default plugin;
