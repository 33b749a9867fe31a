import { type Diagnostic, error, InputError } from "../model/diagnostic.js";
import type { Position } from "../model/source.js";

const MOST_ERRORS = 20;

/** Collects errors, so that one run reports several. */
export class Problems {
  private readonly errors: Diagnostic[] = [];

  add(diagnostic: Diagnostic): void {
    if (this.errors.push(diagnostic) >= MOST_ERRORS) this.throwIfAny();
  }

  error(code: string, message: string, position?: Position, hint?: string): void {
    this.add(error(code, message, position, hint));
  }

  /** Gives up, with this error and those before it. */
  fatal(diagnostic: Diagnostic): never {
    this.errors.push(diagnostic);
    throw this.failure();
  }

  throwIfAny(): void {
    if (this.errors.length > 0) throw this.failure();
  }

  private failure(): InputError {
    const offset = ({ position }: Diagnostic): number => position?.offset ?? 0;
    return new InputError(...this.errors.toSorted((a, b) => offset(a) - offset(b)));
  }
}
