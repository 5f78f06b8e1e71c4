// A spec in words: "Share of the top 10%" for income_share(of=quantile, from=0.9).
import { InputError, type MeasureDefinition, type Params, type Registry, type Values } from "@svyineq/core";
import { type Expr, parse, validate } from "@svyineq/core/internal";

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

class Titler {
  readonly #spec: string;
  readonly #measures: ReadonlyMap<string, MeasureDefinition>;

  constructor(spec: string, measures: ReadonlyMap<string, MeasureDefinition>) {
    this.#spec = spec;
    this.#measures = measures;
  }

  #text(expr: Expr): string {
    return expr.type === "text" ? expr.value : this.#spec.slice(expr.start, expr.end);
  }

  #value(expr: Expr): unknown {
    if (expr.type === "list") return expr.items.map((item) => this.#value(item));
    if (expr.type === "number") return expr.value;
    if (expr.type === "name") return /^(true|false)$/i.test(expr.name) ? /true/i.test(expr.name) : expr.name;
    const isFraction = expr.type === "binary" && expr.operator === "/";
    if (isFraction && expr.left.type === "number" && expr.right.type === "number") {
      return expr.left.value / expr.right.value;
    }
    return this.#text(expr);
  }

  #measure(definition: MeasureDefinition, args: readonly (readonly [string, Expr])[], output?: string): Title {
    const own = args.filter(([key]) => Object.hasOwn(definition.params, key));
    const params = validate(definition.params, Object.fromEntries(own.map(([k, v]) => [k, this.#value(v)])), "");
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
      .map(([key, value]) => (key === "y" || key === "where" ? "" : `${key} = `) + this.#text(value));
    const list = others.join("; ");
    const qualified =
      list === "" ? words : words.endsWith(")") ? `${words.slice(0, -1)}; ${list})` : `${words} (${list})`;
    const shown = percent ?? proportion;
    const isPercent =
      typeof shown === "function" ? shown(params) : typeof shown === "object" ? shown.includes(output ?? "") : shown;
    return { title: output ? `${qualified}: ${output}` : qualified, unit: isPercent ? "percent" : undefined };
  }

  /** The expression as typed, with a title in the place of each of its parts. */
  #around(expr: Expr, parts: readonly Expr[], titles = parts.map((part) => this.title(part))): string {
    const between = (from: number, to: number): string =>
      this.#spec.slice(from, to).replace(/\s*(\*\*|[-+*/])\s*/, (_, sign) => {
        const shown = SIGNS[sign] ?? sign;
        return expr.type === "binary" ? ` ${shown} ` : shown;
      });
    const ends = [expr.start, ...parts.map(({ end }) => end)];
    const pieces = parts.map((part, i) => between(ends[i], part.start) + titles[i].title);
    return pieces.join("") + between(ends[parts.length], expr.end);
  }

  title(expr: Expr): Title {
    if (expr.type === "name" || expr.type === "call") {
      const [name, output = expr.type === "call" ? expr.member : undefined] = expr.name.split(".");
      const args = expr.type === "call" ? expr.args.map(({ name: key = "", value }) => [key, value] as const) : [];
      const definition = this.#measures.get(name.toLowerCase());
      if (definition && !(args.length > 0 && args[0][0] === "")) return this.#measure(definition, args, output);
      if ((name === "growth" || name === "redistribution") && args.length === 1) {
        const whole = this.title(args[0][1]);
        return { ...whole, title: `${whole.title}: due to ${name}` };
      }
      return {
        title: this.#around(
          expr,
          args.map(([, value]) => value),
        ),
      };
    }
    if (expr.type === "unary") return { title: this.#around(expr, [expr.operand]) };
    if (expr.type !== "binary") return { title: this.#text(expr) };
    const [left, right] = [this.title(expr.left), this.title(expr.right)];
    const title = this.#around(expr, [expr.left, expr.right], [left, right]);
    if (expr.operator === "-" && expr.left.type === "number" && expr.left.value === 1) {
      return { title, unit: right.unit === "percent" ? "percent" : undefined };
    }
    if (!left.unit || !right.unit) return { title };
    return { title, unit: expr.operator === "-" ? "points" : expr.operator === "+" ? left.unit : undefined };
  }
}

/** Gives specs their titles. One that cannot be put in words stands for itself. */
export function titler(registry: Registry | undefined): (spec: string) => Title {
  const measures = new Map(registry?.list("measure").map((measure) => [measure.name.toLowerCase(), measure]));
  return (spec) => {
    try {
      return new Titler(spec, measures).title(parse(spec));
    } catch (error) {
      if (error instanceof InputError) return { title: spec };
      throw error;
    }
  };
}
