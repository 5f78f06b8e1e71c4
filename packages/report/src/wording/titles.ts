// A spec in words: "Share of the top 10%" for income_share(of=quantile, from=0.9).
import { InputError, type MeasureDefinition, type Params, type Registry, type Values } from "@svyineq/core";
import { type Expr, parse, plainArguments, validate } from "@svyineq/core/internal";

export interface Title {
  readonly title: string;
  /** "points" is for a difference of percentages. */
  readonly unit?: "percent" | "points";
}

const LONGEST_SUMMARY = 60;
const SIGNS: Readonly<Record<string, string>> = { "-": "−", "*": "×" };

/** The opening of a summary, if it is short: "Hoover index" for "The Hoover index: the share that…". */
function shortSummary({ summary, name }: MeasureDefinition): string {
  const opening = summary.split(/[:;]| \(|\.(?: |$)/)[0].replace(/^the /i, "");
  return opening === "" || opening.length > LONGEST_SUMMARY ? name : opening[0].toUpperCase() + opening.slice(1);
}

const textOf = (spec: string, expr: Expr): string =>
  expr.type === "text" ? expr.value : spec.slice(expr.start, expr.end);

function measureTitle(
  spec: string,
  definition: MeasureDefinition,
  args: readonly (readonly [string, Expr])[],
  output?: string,
): Title {
  const own = Object.fromEntries(args.filter(([key]) => Object.hasOwn(definition.params, key)));
  const params = validate(definition.params, plainArguments(spec, own, definition.params), "");
  // An argument that the title does not read must still be shown, or two results could look alike.
  const read = new Set<PropertyKey>();
  const watched: Values<Params> = new Proxy(params, {
    get(target, key): unknown {
      read.add(key);
      return Reflect.get(target, key);
    },
  });
  const { title, percent, proportion } = definition;
  const given = typeof title === "function" ? title(watched) : title;
  const words = typeof given === "string" && given !== "" ? given : shortSummary(definition);
  const others = args
    .filter(([key]) => !read.has(key))
    .map(([key, value]) => (key === "y" || key === "where" ? "" : `${key} = `) + textOf(spec, value));
  const list = others.join("; ");
  const qualified =
    list === "" ? words : words.endsWith(")") ? `${words.slice(0, -1)}; ${list})` : `${words} (${list})`;
  const shown = percent ?? proportion;
  const isPercent =
    typeof shown === "function" ? shown(params) : typeof shown === "object" ? shown.includes(output ?? "") : shown;
  return { title: output ? `${qualified}: ${output}` : qualified, unit: isPercent ? "percent" : undefined };
}

function titleOf(spec: string, expr: Expr, measures: ReadonlyMap<string, MeasureDefinition>): Title {
  const inner = (part: Expr): Title => titleOf(spec, part, measures);
  /** The expression as typed, with a title in the place of each of its parts. */
  function around(parts: readonly Expr[], titles = parts.map(inner)): string {
    const between = (from: number, to: number): string =>
      spec.slice(from, to).replace(/\s*(\*\*|[-+*/])\s*/, (_, sign) => {
        const shown = SIGNS[sign] ?? sign;
        return expr.type === "binary" ? ` ${shown} ` : shown;
      });
    const ends = [expr.start, ...parts.map(({ end }) => end)];
    const pieces = parts.map((part, i) => between(ends[i], part.start) + titles[i].title);
    return pieces.join("") + between(ends[parts.length], expr.end);
  }

  if (expr.type === "name" || expr.type === "call") {
    const [name, output = expr.type === "call" ? expr.member : undefined] = expr.name.split(".");
    const args = expr.type === "call" ? expr.args.map(({ name: key = "", value }) => [key, value] as const) : [];
    const definition = measures.get(name.toLowerCase());
    if (definition && !(args.length > 0 && args[0][0] === "")) return measureTitle(spec, definition, args, output);
    if ((name === "growth" || name === "redistribution") && args.length === 1) {
      const whole = inner(args[0][1]);
      return { ...whole, title: `${whole.title}: due to ${name}` };
    }
    return { title: around(args.map(([, value]) => value)) };
  }
  if (expr.type === "unary") return { title: around([expr.operand]) };
  if (expr.type !== "binary") return { title: textOf(spec, expr) };
  const [left, right] = [inner(expr.left), inner(expr.right)];
  const title = around([expr.left, expr.right], [left, right]);
  if (expr.operator === "-" && expr.left.type === "number" && expr.left.value === 1) {
    return { title, unit: right.unit === "percent" ? "percent" : undefined };
  }
  if (!left.unit || !right.unit) return { title };
  return { title, unit: expr.operator === "-" ? "points" : expr.operator === "+" ? left.unit : undefined };
}

/** Gives specs their titles. One that cannot be put in words stands for itself. */
export function titler(registry: Registry | undefined): (spec: string) => Title {
  const measures = new Map(registry?.list("measure").map((measure) => [measure.name.toLowerCase(), measure]));
  return (spec) => {
    try {
      return titleOf(spec, parse(spec), measures);
    } catch (error) {
      if (error instanceof InputError) return { title: spec };
      throw error;
    }
  };
}
