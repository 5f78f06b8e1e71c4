// Poverty lines: a multiple of the median or the mean, an amount, each row's own, or any estimate.
import { type Column, param, type Sample, type Spec, type Stat, UndefinedError } from "@svyineq/core";
import { type Anchor, cutoff } from "./cutoff.ts";
import { positive } from "./guards.ts";
import { cutoffTitle } from "./titles.ts";

export interface Line extends Anchor {
  readonly line: number | Column | undefined;
  readonly at?: Spec | undefined;
}

export const lineParams = {
  of: param.choice(["median", "mean", "value"], {
    default: "median",
    description: "What the line is a multiple of, or value for an amount",
  }),
  line: param.number({
    above: 0,
    orColumn: true,
    optional: true,
    description: "The multiple (0.6 if left out), the amount, or the column of each row's own amount",
  }),
  at: param.spec({ optional: true, divisor: true, description: "The line as an estimate, in place of of and line" }),
  reference: param.choice(["population", "domain"], {
    default: "population",
    description: "Whose median, mean or estimate sets the line",
  }),
};

/** For a measure that is an amount, and so does not depend on the ratio of income to the line alone. */
export const amountParams = { ...lineParams, at: { ...lineParams.at, divisor: false } as typeof lineParams.at };

/** One line for all rows. `usual` is the multiple that applies when none is given. */
export function lineOf(sample: Sample, params: Line, usual = 0.6): Stat {
  const { at, line: multiple = usual } = params;
  if (typeof multiple !== "number") throw new UndefinedError("it needs one line for all rows, not a column of them");
  const line = at ? positive(at.estimate(), "the line") : cutoff(sample, params, multiple);
  if (at && Number(at.text) <= 1 && !sample.values.some((y) => y > 0 && y < 10 * line.value))
    sample.warn(
      `at=${at.text} is an amount, far under every positive value. For a multiple of the median, write line=${at.text}.`,
    );
  sample.report("line", line);
  return line;
}

/**
 * The incomes and the line for a measure that depends on their ratio alone. Where each row has its own line, incomes are
 * restated against a typical one, so that a bandwidth keeps its units.
 */
export function againstLine(sample: Sample, params: Line, usual?: number): [incomes: Sample, line: Stat] {
  const { line } = params;
  if (typeof line !== "object") return [sample, lineOf(sample, params, usual)];
  const { values, weights } = sample.of(line);
  const first = values.findIndex((amount) => amount > 0);
  if (first < 0 || weights.subarray(0, first).some((weight) => weight !== 0)) {
    throw new UndefinedError(
      `the line ${line.column} is zero or negative in some rows; if that means missing, say so with --na ${line.column}=${values[0]}`,
    );
  }
  const typical = values[(first + values.length) >> 1];
  return [sample.over(line, typical), sample.constant(typical)];
}

export function lineTitle({ of, line, at }: Line, usual = 0.6): string {
  if (at) return `line at ${at.text}`;
  return typeof line === "object" ? `each row's ${line.column}` : cutoffTitle(of, line ?? usual);
}

function checkLine({ of, line, at }: Line): string | undefined {
  if (at) return of === "median" && line === undefined ? undefined : "at sets the line, so leave out of and line.";
  if (of === "value") return line === undefined ? "with of=value, give the amount, as in line=20000." : undefined;
  return typeof line === "object" ? `a column holds amounts: write of=value, line=${line.column}.` : undefined;
}

export const lineMeasure = {
  family: "Poverty",
  incomes: "any, if the median or mean that sets the line is positive",
  check: checkLine,
};

/** No poverty line is more than this multiple of the median or the mean. */
const HIGHEST_LINE = 10;

export function checkPovertyLine(params: Line): string | undefined {
  const { of, line } = params;
  if (of === "value" || typeof line !== "number" || line <= HIGHEST_LINE) return checkLine(params);
  const percentage = line <= 200 ? ` For ${line}% of it, write line=${Number(`${line}e-2`)}.` : "";
  return `line is a multiple of the ${of}, at most ${HIGHEST_LINE}.${percentage} For an amount, write of=value, line=${line}.`;
}

export const poverty = {
  ...lineMeasure,
  check: checkPovertyLine,
  params: lineParams,
  examples: ["", "of=mean, line=0.5, reference=domain"],
};
