// `divine compile` copies names into C++, and `divine combine` sends the model through the C preprocessor.
import type { Expr, VariableRef } from "../../model/expression.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { freshNames } from "../../model/names.js";
import { mapTransitions, rewrite } from "../../model/traverse.js";
import { mapEveryProcess, mapProcessExpressions, mapVariables } from "./map-model.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

const KEYWORDS = words(`
  alignas alignof and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class co_await
  co_return co_yield compl concept const_cast consteval constexpr constinit continue decltype default delete do double
  dynamic_cast else enum explicit export extern float for friend goto if inline long mutable namespace new noexcept
  not_eq nullptr operator or_eq private protected public register reinterpret_cast requires return short signed sizeof
  static static_assert static_cast struct switch template this thread_local throw try typedef typeid typename typeof
  union unsigned using virtual void volatile wchar_t while xor xor_eq`);

/** The generated code's types, and the macros of the headers that it includes. */
const DEFINED = words(String.raw`
  byte_t [su]short_int_t state_struct_t NULL EOF BUFSIZ NFDBITS FD_SETSIZE BYTE_ORDER (BIG|LITTLE|PDP)_ENDIAN P_tmpdir
  L_(ctermid|cuserid|tmpnam) EXIT_(FAILURE|SUCCESS) SEEK_(CUR|DATA|END|HOLE|SET) RENAME_(EXCHANGE|NOREPLACE|WHITEOUT)
  (FILENAME|FOPEN|MB_CUR|RAND|TMP)_MAX (U?INT\w*|PTRDIFF|SIG_ATOMIC|SIZE|WCHAR|WINT)_(MAX|MIN|WIDTH)
  W(CONTINUED|EXITED|NOHANG|NOWAIT|STOPPED|UNTRACED) std(in|out|err)`);

/** What any scope must avoid, that of states too: the preprocessor's own macros, and what DiVinE would cut short. */
const EVERYWHERE = /^(unix|linux|i386|_[A-Z_].*|.{64,})$/;
const IN_CPP = new RegExp(`#|^(${[...KEYWORDS, ...DEFINED].join("|")})$`);

/** Gives a new name to whatever cannot keep its own, and says so in a note. `taken` are further names to avoid. */
export function renameReserved(model: Model, taken?: RegExp): Model {
  const fresh = freshNames(model);
  const renamed = new Map<string, string>();
  const replace = (name: string): string => {
    if (!renamed.has(name)) renamed.set(name, fresh(`my_${name.replaceAll("#", "_")}`));
    return renamed.get(name)!;
  };
  const state = (name: string): string => (EVERYWHERE.test(name) ? replace(name) : name);
  const other = (name: string): string => (IN_CPP.test(name) || taken?.test(name) ? replace(name) : state(name));

  const reference = (old: VariableRef): VariableRef => ({
    ...old,
    process: old.process && other(old.process),
    name: other(old.name),
  });
  const node = (old: Expr): Expr => {
    if (old.kind === "state") return { ...old, process: other(old.process), state: state(old.state) };
    return old.kind === "variable" ? reference(old) : old;
  };
  const transition = ({ sync, ...old }: Transition): Transition => ({
    ...old,
    from: state(old.from),
    to: state(old.to),
    sync: sync && {
      ...sync,
      channel: other(sync.channel),
      ...(sync.kind === "receive" && { targets: sync.targets.map(reference) }),
    },
    effect: old.effect.map((step) => ({ ...step, target: reference(step.target) })),
    orderings: old.orderings?.map((one) => (one.kind === "atomic" ? { ...one, variable: other(one.variable) } : one)),
  });
  const process = (old: Process): Process => ({
    ...mapTransitions(old, transition),
    name: other(old.name),
    states: old.states.map(state),
    initial: state(old.initial),
    accepting: old.accepting.map(state),
    committed: old.committed.map(state),
    ends: old.ends?.map(state),
    assertions: old.assertions.map((assertion) => ({ ...assertion, state: state(assertion.state) })),
    invariants: old.invariants?.map((invariant) => ({ ...invariant, state: state(invariant.state) })),
  });

  const declared = mapVariables(model, (variable) => ({ ...variable, name: other(variable.name) }));
  const result = mapEveryProcess(declared, (old) => process(mapProcessExpressions(old, (expr) => rewrite(expr, node))));
  const channels = model.channels.map((channel) => ({ ...channel, name: other(channel.name) }));
  const notes = Array.from(renamed, ([before, after]) => `${before} is called ${after} here, for DiVinE's sake.`);
  const word = (name: string, dot?: string): string => (dot ? dot + state(name) : (renamed.get(name) ?? name));
  const directives = model.directives?.map((one) => {
    return { ...one, text: one.text.replace(/(\.\s*)?([A-Za-z_][\w$#]*)/g, (_, dot, name) => word(name, dot)) };
  });
  return { ...result, channels, directives, notes: [...model.notes, ...notes] };
}
