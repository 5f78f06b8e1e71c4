// A plugin installed as a package may bring its own copy of core, so these errors are recognised by name.

/** Bad data, options or definitions. The message says where the fault is and what to do. */
export class InputError extends Error {
  override readonly name = "SvyineqInputError";

  static override [Symbol.hasInstance](value: unknown): value is InputError {
    return value instanceof Error && value.name === "SvyineqInputError";
  }
}

/** Thrown by a measure that has no value for this sample. The result is `null`, with the message as its reason. */
export class UndefinedError extends Error {
  override readonly name = "SvyineqUndefinedError";

  static override [Symbol.hasInstance](value: unknown): value is UndefinedError {
    return value instanceof Error && value.name === "SvyineqUndefinedError";
  }
}

/** What `compute` gives, or nothing if the sample has no such value. */
export function ifDefined<T>(compute: () => T | undefined): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof UndefinedError) return undefined;
    throw error;
  }
}

/** The `cause` of an `UndefinedError` in u* that replicates would not get round, as they would not move the estimate. */
export const NO_VARIATION = "no variation";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
