// Multiple imputation: each implicate is analysed as a complete data set, and the results are pooled.

import { InputError } from "../contracts/errors.ts";
import { count, quote } from "../contracts/wording.ts";
import { type ImplicateKey, implicateRows } from "../data/implicates.ts";
import { selectRows } from "../data/source.ts";
import { gatherCodes } from "../data/vectors.ts";
import { analyse } from "./analyse.ts";
import type { Cell, Estimates, Steps } from "./cell.ts";
import type { Plan } from "./plan.ts";
import { scopeOf } from "./scope.ts";
import { Study } from "./study.ts";

export interface Implicate {
  readonly label: string;
  /** Its rows of the data. Absent if the data is not imputed. */
  readonly rows?: Int32Array;
  readonly study: Study;
  readonly estimates: Estimates;
}

function splitImplicates({ data }: Plan, key: ImplicateKey): { label: string; rows: Int32Array }[] {
  const { parts, missing } = implicateRows(key, data);
  const column = key.text;
  if (missing.length > 0) {
    throw new InputError(
      `${data.name}, ${data.locate(missing[0])}, column ${quote(column)}: the implicate is missing. Give every row one.`,
    );
  }
  const odd = parts.find(({ rows }) => rows.length !== parts[0].rows.length);
  if (parts.length < 2 || odd) {
    const found = odd
      ? `implicate ${quote(odd.label)} has ${count(odd.rows.length, "row")} and ${quote(parts[0].label)} has ${parts[0].rows.length}`
      : "there is only one implicate";
    throw new InputError(
      `${data.name}, column ${quote(column)}: ${found}. Stack two or more complete copies of the sample, and nothing ` +
        "else (leave out the unimputed copy, often numbered 0).",
    );
  }
  return parts;
}

export function* analyseImplicates(plan: Plan): Steps<Implicate[]> {
  const warnings = [...plan.warnings];
  const scope = scopeOf(plan, (message) => warnings.push(message));
  const key = plan.design.implicates?.key;
  const implicates: Implicate[] = [];
  for (const { label, rows } of key ? splitImplicates(plan, key) : [{ label: "", rows: undefined }]) {
    const own = rows && {
      domains: scope.domains,
      included: Uint8Array.from(rows, (row) => scope.included[row]),
      codes: scope.domains.length > 1 ? gatherCodes(scope.codes, rows) : scope.codes,
    };
    const all = plan.where ? Int32Array.from(scope.included.keys()) : undefined;
    const selected = rows ?? all;
    const data = selected
      ? { ...selectRows(plan.data, selected), inPopulation: all && (own ?? scope).included }
      : plan.data;
    const study = new Study(plan, data, own ?? scope);
    for (const warning of warnings) study.warnings.add(warning);
    implicates.push({ label, rows, study, estimates: yield* analyse(study) });
  }
  return implicates;
}

const average = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** (1 + 1/m) × the covariance between implicates. */
function imputationCovariance(a: readonly Cell[], b: readonly Cell[]): number {
  const [meanA, meanB] = [a, b].map((cells) => average(cells.map(({ estimate }) => estimate)));
  const m = a.length;
  return ((m + 1) / (m - 1)) * average(a.map(({ estimate }, k) => (estimate - meanA) * (b[k].estimate - meanB)));
}

/** Barnard and Rubin (1999). `lost` is the share of the variance that is due to imputation. */
function pooledDf(complete: number, m: number, lost: number): number {
  if (!(lost > 0)) return complete;
  const observed = ((complete + 1) / (complete + 3)) * complete * (1 - lost);
  return observed > 0 || complete === 0 ? 1 / ((lost * lost) / (m - 1) + 1 / observed) : m - 1;
}

function poolCell(cells: readonly Cell[], implicates: readonly Implicate[], sampled: number, rows: number): Cell {
  const mean = (pick: (cell: Cell) => number, of = cells): number => average(of.map(pick));
  const used = cells.slice(0, sampled);
  const between = imputationCovariance(cells, cells);
  const variance = mean((cell) => cell.variance, used) + between;
  const failed = cells.findIndex((cell, k) => Number.isNaN(k < sampled ? cell.variance : cell.estimate));
  const [{ target, domain, details, sides }] = cells;
  let influence: Float64Array | undefined;
  if (cells.every((cell) => cell.influence)) {
    influence = new Float64Array(rows);
    for (const [k, cell] of cells.entries()) {
      for (const [i, row] of implicates[k].rows?.entries() ?? [])
        influence[row] = (cell.influence?.[i] ?? NaN) / cells.length;
    }
  }
  return {
    target,
    domain,
    n: Math.round(mean((cell) => cell.n)),
    df: pooledDf(Math.min(...used.map((cell) => cell.df)), cells.length, between / variance),
    estimate: mean((cell) => cell.estimate),
    variance,
    srsVariance: mean((cell) => cell.srsVariance),
    reason: failed < 0 ? undefined : `in implicate ${implicates[failed].label}, ${cells[failed].reason}`,
    details:
      failed < 0 ? Object.fromEntries(Object.keys(details).map((key) => [key, mean((cell) => cell.details[key])])) : {},
    notes: cells.flatMap((cell) => cell.notes),
    sides: sides && [mean((cell) => cell.sides?.[0] ?? NaN), mean((cell) => cell.sides?.[1] ?? NaN)],
    smallerSide: cells[0].smallerSide,
    influence,
  };
}

/** Rubin's rules: the mean estimate, with the sampling variance plus (1 + 1/m) times the variance between implicates. */
export function pool(plan: Plan, implicates: readonly Implicate[]): Estimates {
  const all = implicates.map(({ estimates }) => estimates);
  const [first] = all;
  if (all.length === 1) return first;
  const sampled = plan.design.implicates?.sampling_variance === "first" ? 1 : all.length;
  const across = first.cells.map((_, i) => all.map(({ cells }) => cells[i]));
  const warnings = implicates.flatMap(({ label, estimates }) =>
    estimates.warnings.map((text) =>
      all.every((other) => other.warnings.includes(text)) ? text : `Implicate ${label}: ${text}`,
    ),
  );
  return {
    ...first,
    cells: across.map((cells) => poolCell(cells, implicates, sampled, plan.data.rows)),
    design: {
      ...first.design,
      description: `${first.design.description ?? plan.design.definition.name}; ${all.length} implicates`,
    },
    warnings: [...new Set(warnings)],
    covariance(indices): number[][] {
      const within = all.slice(0, sampled).map((estimates) => estimates.covariance(indices));
      return indices.map((a, i) =>
        indices.map(
          (b, j) => average(within.map((matrix) => matrix[i][j])) + imputationCovariance(across[a], across[b]),
        ),
      );
    },
  };
}
