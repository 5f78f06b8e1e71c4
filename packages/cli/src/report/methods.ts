import type { Settings } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { percent } from "../output/digits.ts";
import type { Published } from "../output/published.ts";
import type { Precision, Rules, Thresholds } from "../output/rules.ts";
import { VERSION } from "../output/version.ts";
import { describeThreshold, INTERVALS, otherSettings, sentence } from "../output/wording.ts";

const KOVACEVIC_BINDER =
  "Kovačević, M. S. and Binder, D. A. (1997). Variance estimation for measures of income inequality and " +
  "polarization: the estimating equations approach. Journal of Official Statistics, 13(1), 41–58.";

function describeVariance({ variance, density }: Settings): string {
  const methods = {
    linearized:
      "linearization through estimating equations (Kovačević and Binder, 1997), which counts the sampling error of " +
      `estimated cut-offs. Where a measure needs a density, the ${density} estimator supplies it`,
    replicate: "recomputing each estimate with each set of replicate weights",
    jackknife: "the jackknife",
    bootstrap: "the bootstrap",
  };
  return `Standard errors are obtained by ${methods[variance]}.`;
}

function describeIntervals({ results, settings }: Published): string {
  const kinds = [...new Set(results.filter(({ ci }) => ci).map(({ interval = "t" }) => INTERVALS[interval]))];
  if (kinds.length === 0) return "";
  const which = kinds.length > 1 ? ", as the notes to the tables say" : "";
  return `Confidence intervals are ${percent(settings.level)} ${kinds.join(" or ")} intervals${which}.`;
}

function describePrecision({ decimals = 0, significant }: Precision): string {
  if (significant !== undefined) return count(significant, "significant digit");
  return decimals < 0 ? `the nearest ${10 ** -decimals}` : count(decimals, "decimal place");
}

function describeRules({ round, flag, suppress }: Rules = {}): string[] {
  const when = (action: string, thresholds: Thresholds = {}): string => {
    const keys = (["n_below", "cv_above", "df_below"] as const).filter((key) => thresholds[key] !== undefined);
    const causes = keys.map((key) => describeThreshold(key, thresholds));
    return keys.length > 0 ? `A result is ${action} on any of these grounds: ${causes.join("; ")}.` : "";
  };
  const precisions = [
    ...((round?.decimals ?? round?.significant) === undefined ? [] : [describePrecision(round ?? {})]),
    ...(round?.overrides ?? []).map((each) => `${describePrecision(each)} for ${each.measures.join(", ")}`),
  ];
  const rounding = round ? `Figures are rounded ${round.mode.replace("-", " ")} to ${precisions.join("; ")}.` : "";
  return [rounding, when("flagged", flag), when("suppressed", suppress)];
}

/** A paragraph that a publication can quote, and the works that it cites. */
export function describeMethods(result: Published): { paragraph: string; references: string[] } {
  const { data, design, settings } = result;
  const others = otherSettings(result);
  const sentences = [
    `The variable ${settings.y} was analysed with svyineq ${VERSION}, from ${count(data.rows, "row")} of ${data.name}.`,
    `The design is: ${sentence(design.description)}`,
    settings.size && `Each weight is multiplied by ${settings.size}.`,
    settings.where && `The population is restricted to ${settings.where}.`,
    settings.by.length > 0 && `Domains are formed by ${settings.by.join(" and ")}.`,
    (settings.where || settings.by.length > 0) && "Every subpopulation is estimated with the design kept whole.",
    settings.comparison && `The comparison is ${sentence(settings.comparison)}`,
    describeVariance(settings),
    describeIntervals(result),
    settings.quantileRule === "lower"
      ? "A quantile is the smallest value at which the weighted distribution function reaches its proportion."
      : "A quantile is the midpoint of two values when the weighted distribution function meets its proportion exactly.",
    result.results.some(({ deff }) => deff !== null) &&
      "Design effects (deff) are relative to a simple random sample of the same size, drawn with replacement.",
    others.length > 0 && `Other settings: ${sentence(others.join("; "))}`,
    ...describeRules(result.rules),
  ];
  return {
    paragraph: sentences.filter(Boolean).join(" "),
    references: settings.variance === "linearized" ? [KOVACEVIC_BINDER] : [],
  };
}
