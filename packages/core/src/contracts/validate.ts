import type { ColumnSource } from "./columns.ts";
import { describeParam } from "./describe-param.ts";
import { InputError, messageOf } from "./errors.ts";
import { type Bounds, columnNamed, isColumn, type Param, type Params, type Values } from "./param.ts";
import { quote, suggest } from "./wording.ts";

export type Path = readonly (string | number)[];

export interface Fault {
  readonly path: Path;
  readonly message: string;
}

/** Every fault of one document. The command line adds their line numbers. */
export class ValidationError extends InputError {
  readonly faults: readonly Fault[];

  constructor(subject: string, faults: readonly Fault[]) {
    const lines = faults.map(({ message }) => message);
    super(lines.length === 1 ? `${subject}: ${lines[0]}` : `${subject}:\n  ${lines.join("\n  ")}`);
    this.faults = faults;
  }
}

export function faultsOf(error: unknown): readonly Fault[] | undefined {
  return error instanceof InputError ? (error as Partial<ValidationError>).faults : undefined;
}

/** Turns names into the things they name. Each may throw an `InputError`, which becomes a fault. */
export interface Resolvers {
  column?(name: string): string;
  table?(value: unknown): ColumnSource;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

function within(value: number, { integer, min, max, above, below }: Bounds): boolean {
  if (!Number.isFinite(value) || (integer && !Number.isSafeInteger(value))) return false;
  return (
    !(value < (min ?? -Infinity) || value > (max ?? Infinity)) &&
    value > (above ?? -Infinity) &&
    value < (below ?? Infinity)
  );
}

function show(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return "a list";
  return isRecord(value) ? "a set of keys" : String(value);
}

const nameOf = (path: Path): string =>
  quote(path.map((step, i) => (typeof step === "number" ? `[${step + 1}]` : i > 0 ? `.${step}` : step)).join(""));
const textOf = (value: unknown): string | undefined =>
  typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

class Validation {
  readonly faults: Fault[] = [];
  readonly #resolvers: Resolvers;
  readonly #noun: string;

  constructor(resolvers: Resolvers, noun: string) {
    this.#resolvers = resolvers;
    this.#noun = noun;
  }

  fields(params: Params, given: Record<string, unknown>, path: Path): Record<string, unknown> {
    const known = Object.keys(params);
    for (const key of Object.keys(given)) {
      if (known.includes(key) || given[key] === undefined) continue;
      const message = `unknown ${this.#noun} ${nameOf([...path, key])}. ${suggest(key, known)}`;
      this.faults.push({ path: [...path, key], message });
    }
    return Object.fromEntries(known.map((key) => [key, this.#value(params[key], given[key], [...path, key])]));
  }

  #value(shape: Param, given: unknown, path: Path): unknown {
    if (given === undefined && (shape.default !== undefined || shape.optional)) return shape.default;
    let message: string;
    if (given === undefined || given === null) {
      message = `${nameOf(path)} ${given === null ? "has no value" : "is missing"}. Give ${describeParam(shape)}.`;
    } else {
      try {
        const value = this.#convert(shape, given, path);
        if (value !== undefined) return value;
        const hint = shape.kind === "choice" && typeof given === "string" ? suggest(given, shape.choices) : "";
        message = `${nameOf(path)} is ${show(given)}, but must be ${describeParam(shape)}.`;
        if (hint.endsWith("?")) message += ` ${hint}`;
        if (shape.kind === "column" && Array.isArray(given)) {
          message += " To cross several columns, add one to the data that joins their values, and name that.";
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        message = `${nameOf(path)}: ${messageOf(error)}`;
      }
    }
    this.faults.push({ path, message });
    return undefined;
  }

  /** One value that stands for a list. If it fails and has commas, it was probably meant as several. */
  #sole(shape: Param, given: unknown, path: Path): unknown {
    const before = this.faults.length;
    const value = this.#value(shape, given, path);
    if (this.faults.length > before && typeof given === "string" && given.includes(",")) {
      const list = given.split(",").map((item) => item.trim());
      const message = `${nameOf(path)} is ${show(given)}, which is one value. For several, write a list: [${list.join(", ")}].`;
      this.faults.splice(before, Infinity, { path, message });
    }
    return value;
  }

  #convert(shape: Param, given: unknown, path: Path): unknown {
    switch (shape.kind) {
      case "number": {
        const value = typeof given === "string" && NUMBER.test(given) ? Number(given) : given;
        if (shape.orColumn && typeof value === "string")
          return this.#convert({ kind: "column", as: "numbers" }, value, path);
        return typeof value === "number" && within(value, shape) ? value : undefined;
      }
      case "boolean":
        return typeof given === "boolean" ? given : undefined;
      case "text":
        return textOf(given);
      case "choice":
        return shape.choices.find((choice) => choice.toLowerCase() === textOf(given)?.trim().toLowerCase());
      case "column": {
        const name = isColumn(given) ? given.column : textOf(given);
        return name === undefined ? undefined : columnNamed(this.#resolvers.column?.(name) ?? name);
      }
      case "spec":
        // Text is enough for a title. The compiler of specs gives what can be estimated.
        return isRecord(given) ? given : { text: String(given) };
      case "table":
        return this.#resolvers.table?.(given) ?? given;
      case "list":
        if (!Array.isArray(given)) return [this.#sole(shape.of, given, path)];
        return given.map((item, i) => this.#value(shape.of, item ?? null, [...path, i]));
      case "object":
        return isRecord(given) ? this.fields(shape.fields, given, path) : undefined;
      case "unchecked":
        return given;
    }
  }
}

/** Checks `given` as a whole and fills in defaults. Throws a `ValidationError` that lists every fault. */
export function validate<P extends Params>(
  params: P,
  given: unknown,
  subject: string,
  { noun = "key", ...resolvers }: Resolvers & { readonly noun?: string } = {},
): Values<P> {
  if (!isRecord(given)) {
    const message = `expected ${describeParam({ kind: "object", fields: params })}, but found ${show(given)}.`;
    throw new ValidationError(subject, [{ path: [], message }]);
  }
  const validation = new Validation(resolvers, noun);
  const values = validation.fields(params, given, []);
  if (validation.faults.length > 0) throw new ValidationError(subject, validation.faults);
  return values as Values<P>;
}
