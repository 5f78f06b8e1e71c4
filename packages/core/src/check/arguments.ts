// Values for parameters whose definition gives no examples.
import type { Bounds, Param, Params } from "../contracts/param.ts";
import { brief } from "../contracts/wording.ts";

/** Away from the middle and from round values, where symmetry can hide a mistake. */
const FRACTIONS = [0.3, 0.81, 0.57];

/** Chooses a column of the check's data for a key. */
export interface ColumnChooser {
  (key: string, as: "numbers" | "labels"): string;
  /** How many items a list gets after the first turn, if not one. */
  readonly items?: number;
}

function numberIn({ min, above, max, below, integer }: Bounds, usual: unknown, turn: number): number {
  const [low, high] = [min ?? above, max ?? below];
  const fraction = FRACTIONS[turn % FRACTIONS.length];
  const span = typeof usual === "number" && usual !== 0 ? Math.abs(usual) : integer ? 4 : 1.7;
  const value =
    low !== undefined && high !== undefined
      ? low + fraction * (high - low)
      : low !== undefined
        ? Math.max(low, 0.5 * low + 0.5 * span) + fraction * span
        : Math.min(high ?? Infinity, 1.5 * span) - fraction * span;
  return integer ? Math.min(Math.ceil(value), Math.ceil(below ?? Infinity) - 1) : brief(value);
}

function valueOf(shape: Param, key: string, turn: number, choose: ColumnChooser): unknown {
  switch (shape.kind) {
    case "number":
      return numberIn(shape, shape.default, turn);
    case "boolean":
      return shape.default === undefined ? turn % 2 === 1 : !shape.default;
    case "choice":
      return shape.choices[turn % shape.choices.length];
    case "column":
      return choose(key, shape.as);
    case "spec":
      return shape.optional ? undefined : 20_000 * FRACTIONS[turn % FRACTIONS.length];
    case "list":
      return Array.from({ length: turn === 0 ? 1 : (choose.items ?? 1) }, (_, k) =>
        valueOf(shape.of, key, turn + k, choose),
      );
    case "object":
      return valuesOf(shape.fields, turn, choose);
    default:
      return undefined;
  }
}

/** Turn 0 gives only what is required. Later turns give other values, to every parameter that can be given one. */
function valuesOf(params: Params, turn: number, choose: ColumnChooser): Record<string, unknown> {
  const entries = Object.entries(params).flatMap(([key, shape], place) => {
    if (turn === 0 && (shape.optional || shape.default !== undefined)) return [];
    const value = valueOf(shape, key, shape.kind === "number" ? turn + place : turn, choose);
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(entries);
}

/** A few distinct sets of values, enough to try every choice. Any that make `attempt` throw are left out, unless all do. */
export function generatedValues(
  params: Params,
  chooser: () => ColumnChooser,
  attempt?: (values: Record<string, unknown>) => unknown,
): Record<string, unknown>[] {
  const choices = Object.values(params).map((shape) => (shape.kind === "choice" ? shape.choices.length : 0));
  const sets = Array.from({ length: Math.max(3, ...choices) }, (_, turn) => valuesOf(params, turn, chooser()));
  const distinct = [...new Map(sets.map((values) => [JSON.stringify(values), values])).values()];
  const accepted = distinct.filter((values) => succeeds(() => attempt?.(values)));
  return accepted.length > 0 ? accepted : distinct.slice(0, 1);
}

/** A call such as "expectile(tau=0.3)". */
export function specOf(name: string, given: string | Record<string, unknown>): string {
  const text = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.map(text).join(", ")}]`
      : typeof value === "string" && /^[a-z]\w*$/i.test(value)
        ? value
        : JSON.stringify(value);
  const list =
    typeof given === "string" ? [given] : Object.entries(given).map(([key, value]) => `${key}=${text(value)}`);
  return list.join("") === "" ? name : `${name}(${list.join(", ")})`;
}

export function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
