import type { Expr } from "../../model/expression.js";
import { canFail } from "../../model/failure.js";
import type { Model, Variable } from "../../model/model.js";
import { slotsOf } from "../../model/slots.js";
import { Body } from "./body.js";

/** A C function, with the slots that it touches. */
export interface Routine extends Pick<Body, "reads" | "mayWrite" | "mustWrite"> {
  readonly name: string;
}

/** The functions of a plug-in. They have numbers for names, and two with the same text are one. */
export class Functions {
  private readonly names = new Map<string, string>();
  private readonly tables = new Map<Variable, number>();

  constructor(private readonly model: Model) {}

  /** Says BLOCKED unless all conditions are true, and then FAILS if one of the `guards` cannot be evaluated. */
  test(conditions: readonly Expr[], guards: readonly (Expr | undefined)[] = []): Routine {
    const body = new Body(this.model, this.tables);
    for (const condition of conditions) body.lines.push(`if (!${body.value(condition)} || f) return BLOCKED;`);
    for (const guard of guards) {
      if (guard && canFail(guard, slotsOf(this.model))) body.lines.push(`(void)${body.value(guard)};`);
    }
    return this.define("const int *s", body, "f ? FAILS : ENABLED");
  }

  /** Changes the state in place, and says whether that failed. */
  fire(write: (body: Body) => void = () => {}): Routine {
    const body = new Body(this.model, this.tables);
    write(body);
    return this.define("int *s", body, "f");
  }

  /** True where all of the tests say BLOCKED. */
  none(tests: readonly Routine[]): Routine {
    const body = new Body(this.model, this.tables);
    for (const { name, reads } of tests) {
      body.lines.push(`if (${name}(s) != BLOCKED) return BLOCKED;`);
      for (const slot of reads) body.reads.add(slot);
    }
    return this.define("const int *s", body, "ENABLED + f");
  }

  definitions(): string[] {
    return [
      ...Array.from(this.tables, ([{ initial }, i]) => `static const int table${i}[] = {${initial.join(", ")}};`),
      ...Array.from(this.names, ([text, name]) => `static int ${name}${text}`),
    ];
  }

  private define(parameter: string, { lines, reads, mayWrite, mustWrite }: Body, result: string): Routine {
    const statements = [
      "int f = 0;",
      ...(reads.size + mayWrite.size > 0 ? [] : ["(void)s;"]),
      ...lines,
      `return ${result};`,
    ];
    const text = `(${parameter}) {\n${statements.map((line) => `  ${line}\n`).join("")}}`;
    if (!this.names.has(text)) this.names.set(text, `code${this.names.size}`);
    return { name: this.names.get(text)!, reads, mayWrite, mustWrite };
  }
}
