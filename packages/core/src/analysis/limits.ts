// What the flags for trimming and coding say: [COLUMN=] an amount, a percentile or a spec.
import type { ColumnSource } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { listSome, quote } from "../contracts/wording.ts";
import { type ColumnExpression, compileColumns } from "../data/expression.ts";
import { estimandOf, mapCalls } from "../registry/formula.ts";
import type { Registry } from "../registry/registry.ts";
import { compileSpec } from "../registry/specs.ts";
import { LIMITS, type Limit, type LimitKind } from "../sample/rows/trimming.ts";
import type { EstimatedLimit } from "../variance/limits.ts";

const OF_COLUMN = /^(`[^`]+`|[\p{L}_$][\p{L}\p{M}\p{N}_$.]*)\s*=(?!=)\s*(.*)$/su;

interface Run {
  readonly data: ColumnSource;
  readonly registry: Registry;
  /** The distinct variables of its measures. */
  readonly variables: readonly ColumnExpression[];
  /** One of its measures that has no variable, if there is one. */
  readonly withoutY?: string;
}

function limitOf(kind: LimitKind, given: string, { data, registry, variables, withoutY }: Run): Limit | EstimatedLimit {
  const { flag, trims } = LIMITS[kind];
  const [, name, text = given] = OF_COLUMN.exec(given) ?? [];
  const column = name === undefined ? undefined : compileColumns(name, data, "value");
  if (!column && withoutY)
    throw new InputError(`${withoutY} has no y for ${flag} to limit. Name the column, as in ${flag} "income=${text}".`);
  const isRead = ({ reads }: ColumnExpression): boolean =>
    reads.some((read) => read.column === column?.reads[0].column);
  const names = listSome(variables.map((variable) => quote(variable.text)));
  if (column && !trims && !variables.some(isRead)) {
    throw new InputError(
      `${flag} codes ${name}, which is not in ${names}. A derived column is made before any coding: write the ` +
        `arithmetic in --y, as in --y "${name} / sqrt(size)".`,
    );
  }
  const p = /^p\d+(\.\d+)?$/i.test(text) ? Number(`${text.slice(1)}e-2`) : NaN;
  if (p > 0 && p < 1) {
    const origin = `That is ${text}, taken as fixed: its own sampling error is not counted. To count it, give "quantile(p=${p})".`;
    return { kind, column, at: { p }, origin };
  }
  const isAmount = /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  const estimands = isAmount ? [] : compileLimit(flag, text, { data, registry, variables });
  if (!column && variables.length > 1) {
    throw new InputError(
      `${flag} ${text} would apply to each of ${names}. Give a percentile, or name the column that it limits, as in ` +
        `${flag} "${variables[0].reads[0]?.column ?? "income"}=${text}".`,
    );
  }
  if (isAmount) return { kind, column, at: Number(text) };
  const y = column ?? variables[0];
  const formula = mapCalls(estimands[0].formula, (call) => ({ ...call, y: call.y ?? y, whole: true }));
  const origin = `That is ${text}, whose sampling error is counted.`;
  return { kind, column, origin, variable: y, estimand: estimandOf(text, formula) };
}

function compileLimit(flag: string, text: string, { data, registry }: Run): ReturnType<typeof compileSpec> {
  const fault = `${flag} is ${quote(text)}. Give an amount, a percentile such as p1 or p99.5, or one spec such as "10 * median".`;
  try {
    const estimands = compileSpec(text, registry, data);
    if (estimands.length === 1) return estimands;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(text.includes("(") || text.includes("*") ? `${flag}: ${error.message}` : fault);
  }
  throw new InputError(fault);
}

export function resolveLimits(
  options: Readonly<Record<LimitKind, string | undefined>>,
  run: Run,
): { limits: (Limit | EstimatedLimit)[]; warnings: string[] } {
  const limits = (Object.keys(LIMITS) as LimitKind[]).flatMap((kind) => {
    const text = options[kind]?.trim();
    return text === undefined ? [] : limitOf(kind, text, run);
  });
  const differ = run.variables.length > 1 && limits.some(({ kind, column }) => LIMITS[kind].trims && !column);
  const warning =
    "Each variable is trimmed by its own values, so their estimates rest on different rows. To leave out the same " +
    "rows for all, name the column to trim by, as in --trim-above income=p99.";
  return { limits, warnings: differ ? [warning] : [] };
}
