import fc from "fast-check";
import { format } from "prettier";
import { expect, test } from "vitest";
import { formatSource } from "../../src/syntax/format.js";
import plugin from "../../src/syntax/prettier-plugin.js";
import { printModel } from "../../src/syntax/print.js";
import { Dice, randomDice, randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { parse, shape, source } from "./support.js";

const MESSY = `/* A lock.
   Two lines. */


const byte N=2;byte flag[ N ]={0,true},turn; // shared
channel {byte,int}q[1] ,r[0];
// The only process.
process P{byte j;
state a,b;init a;commit b;assert b:j<N;
trans
  // Enter.
  a->b{guard !flag[0]&&(j==- -1||P.a)/* why */;sync q!{j,010};effect j=1,turn=P->j;}, // in

  ->a{effect j=0, // reset
  turn=0;};
  // Nothing more.
}system async;// end`;

const TIDY = `/* A lock.
   Two lines. */

const byte N = 2;
byte flag[N] = {0, true}, turn; // shared
channel {byte, int} q[1], r[0];

// The only process.
process P {
  byte j;
  state a, b;
  init a;
  commit b;
  assert b: j < N;
  trans
    // Enter.
    a -> b { guard !flag[0] && (j == - -1 || P.a) /* why */; sync q!{j, 010}; effect j = 1, turn = P->j; }, // in

    -> a {
      effect
        j = 0, // reset
        turn = 0;
    };
  // Nothing more.
}

system async; // end
`;

test("comments and spelling stay", () => expect(formatSource(source(MESSY))).toBe(TIDY));

test("the Prettier plugin gives the same, and follows Prettier's options", async () => {
  const options = { filepath: "lock.dve", plugins: [plugin] };
  expect(await format(MESSY, options)).toBe(TIDY);
  expect(await format(MESSY, { ...options, useTabs: true })).toContain("\n\tbyte j;");
});

test("a printed model is already formatted", () => {
  fc.assert(
    fc.property(randomModel({ assertions: true, property: true }), (model) => {
      const text = printModel(model);
      expect(formatSource(source(text))).toBe(text);
    }),
    runs(50),
  );
});

const FILLERS = [
  " // l\n",
  "\n// m \\\n",
  " /* b */ ",
  "\n\n/* c\n d */\n\n",
  " /* e\r\n*/ // f\r\n",
  "\n\n\n",
  "\\\n",
];
const TOKEN = /\w+|->|[<>=!]=|<<|>>|&&|\|\||\S/g;

test("with comments anywhere, nothing is lost or moved, and a second run changes nothing", () => {
  fc.assert(
    fc.property(randomModel({ assertions: true, property: true, errors: false }), randomDice, (model, tape) => {
      const dice = new Dice(tape);
      const density = dice.pick([0.02, 0.1, 0.5]);
      const filler = () => (dice.chance(density) ? dice.list(1, 2, () => dice.pick(FILLERS)).join("") : " ");
      const text =
        filler() +
        printModel(model)
          .match(TOKEN)!
          .map((token) => token + filler())
          .join("");
      const formatted = formatSource(source(text));
      expect(formatted.replace(/[\s\\]/g, "")).toBe(text.replace(/[\s\\]/g, ""));
      expect(shape(parse(formatted))).toBe(shape(parse(text)));
      expect(formatSource(source(formatted))).toBe(formatted);
    }),
    runs(120),
  );
});
