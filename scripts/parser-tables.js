// Runs ANTLR's simulators ahead of time, and puts what they learn into the generated code. See src/syntax/antlr/tabled.ts.
import * as antlr from "antlr4ng";

const BASE = 35;
const CHARACTERS = [antlr.Token.EOF, ...Array(128).keys()];
/** A decision that needs more tokens is left to ANTLR. */
const LOOKAHEAD = 4;

/** Takes the TypeScript of a generated lexer or parser. Returns modules by name, so that each can be loaded alone. */
export function withTables(code) {
  const [, name, kind] = match(code, /export class (\w+) extends antlr\.(Lexer|Parser) /);
  const [, serialised] = match(code, /_serializedATN: number\[\] = (\[[^\]]*\])/);
  const atn = new antlr.ATNDeserializer().deserialize(JSON.parse(serialised));
  const automata = atn.decisionToState.map((state, i) => new antlr.DFA(state, i));
  const decisions = [...code.matchAll(/adaptivePredict\(this\.tokenStream, (\d+)/g)].map(([, number]) => +number);
  const [simulator, table] =
    kind === "Lexer"
      ? ["TabledLexing", lexerTable(atn, automata)]
      : ["TabledPrediction", predictions(atn, automata, decisions)];
  const [construction] = match(code, /new antlr\.\w+ATNSimulator\(.*\);/);
  const [eagerAutomata] = match(code, /private static readonly decisionsToDFA = .*/);
  const tabled = withoutNamedNumbers(code, name)
    .replace(construction, `new ${simulator}(this, () => ${name}._ATN, TABLE) as never;`)
    .replace(eagerAutomata, "")
    .replace(/public static readonly _serializedATN: .*?\];/s, "")
    .replaceAll(`${name}._serializedATN`, "JSON.parse(NETWORK)")
    .replaceAll("antlr.ATN.INVALID_ALT_NUMBER", antlr.ATN.INVALID_ALT_NUMBER);
  const imports = [
    `import { ${simulator} } from "../syntax/antlr/tabled.js";`,
    `import { NETWORK } from "./${name}Network.js";`,
    `import { TABLE } from "./${name}Table.js";`,
  ];
  return {
    [`${name}Network`]: `export const NETWORK: string = "${serialised.replace(/\s/g, "")}";\n`,
    [`${name}Table`]: `export const TABLE = ${JSON.stringify(table)};\n`,
    [name]: [...imports, tabled].join("\n"),
  };
}

/** Static fields are slow to define, and only the generated code uses those for rules and for unnamed tokens. */
function withoutNamedNumbers(code, name) {
  const declaration = /^ *public static readonly ((?:T__|RULE_)\w+) = (\d+);\n/gm;
  const numbers = new Map([...code.matchAll(declaration)].map(([, field, number]) => [`${name}.${field}`, number]));
  return code.replace(declaration, "").replace(/\w+\.\w+/g, (field) => numbers.get(field) ?? field);
}

function match(code, pattern) {
  const found = pattern.exec(code);
  if (!found) throw new Error(`The generated code has no ${pattern}.`);
  return found;
}

function lexerTable(atn, automata) {
  if (atn.modeToStartState.length > 1) throw new Error("A table cannot hold a lexer's modes.");
  const simulator = new antlr.LexerATNSimulator(null, atn, automata);
  const input = antlr.CharStream.fromString("");
  simulator.match(input, 0);
  const states = [antlr.ATNSimulator.ERROR, automata[0].s0];
  const successors = [CHARACTERS.map(() => 0)];
  for (let i = 1; i < states.length; i++) {
    successors[i] = CHARACTERS.map((character) => {
      const target = simulator.computeTargetState(input, states[i], character);
      return states.includes(target) ? states.indexOf(target) : states.push(target) - 1;
    });
  }
  const columns = CHARACTERS.map((_, column) => successors.map((row) => row[column]).join());
  const distinct = [...new Set(columns)];
  const text = (numbers) => String.fromCharCode(...numbers.map((number) => BASE + number));
  return {
    columns: text(columns.map((column) => distinct.indexOf(column))),
    rows: successors.map((row) => text(distinct.map((column) => row[columns.indexOf(column)]))),
    types: states.map(({ isAcceptState, prediction }) => (isAcceptState ? prediction : 0)),
    ...commandsOf(states),
  };
}

function commandsOf(states) {
  const [skipped, hidden] = [new Set(), new Set()];
  for (const { lexerActionExecutor, prediction } of states) {
    for (const action of lexerActionExecutor?.lexerActions ?? []) {
      if (action instanceof antlr.LexerSkipAction) skipped.add(prediction);
      else if (action.channel === antlr.Lexer.HIDDEN) hidden.add(prediction);
      else throw new Error(`A table cannot hold the lexer command ${action}.`);
    }
  }
  return { skipped: [...skipped], hidden: [...hidden] };
}

function predictions(atn, automata, decisions) {
  const simulator = new antlr.ParserATNSimulator(null, atn, automata, new antlr.PredictionContextCache());
  simulator.predictionMode = antlr.PredictionMode.SLL;
  const [MORE, NONE] = [Symbol("needs more tokens"), Symbol("no alternative fits")];
  simulator.noViableAlt = () => NONE;
  const types = [antlr.Token.EOF, ...Array.from({ length: atn.maxTokenType }, (_, i) => i + 1)];
  const predict = (decision, ahead) => {
    try {
      return simulator.adaptivePredict(streamOf(ahead, MORE), decision, null);
    } catch (thrown) {
      if (thrown !== MORE && thrown !== NONE) throw thrown;
      if (thrown === NONE || ahead.length === LOOKAHEAD) return undefined;
      return Object.fromEntries(types.map((type) => [type, predict(decision, [...ahead, type])]));
    }
  };
  return Object.fromEntries(decisions.map((decision) => [decision, predict(decision, [])]));
}

function streamOf(types, pastTheEnd) {
  return {
    index: 0,
    LA(ahead) {
      if (this.index + ahead > types.length) throw pastTheEnd;
      return types[this.index + ahead - 1];
    },
    consume() {
      this.index++;
    },
    seek(index) {
      this.index = index;
    },
    mark() {},
    release() {},
  };
}
