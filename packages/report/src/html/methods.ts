import type { Settings } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { percent } from "../digits.ts";
import type { Published } from "../published.ts";
import type { Precision, Rules, Thresholds } from "../rules.ts";
import { VERSION } from "../version.ts";
import { describeThreshold, INTERVALS, isFromTable, otherSettings, sentence } from "../wording.ts";

/** Each work, by the words that cite it. */
const WORKS = {
  "Kovačević and Binder, 1997":
    "Kovačević, M. S. and Binder, D. A. (1997). Variance estimation for measures of income inequality and " +
    "polarization: the estimating equations approach. Journal of Official Statistics, 13(1), 41–58.",
  "Beach (2021)":
    "Beach, C. M. (2021). A nifty fix for published distribution statistics: simplified distribution-free " +
    "statistical inference. Queen's Economics Department Working Paper 1477.",
};

function describeVariance({ variance, density }: Settings): string {
  const methods: Record<string, string> = {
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

function describeSurvey({ data, design, settings, results }: Published): (string | false | undefined)[] {
  const subject = settings.y ? `The variable ${settings.y} was` : "The variables were";
  return [
    `${subject} analysed with svyineq ${VERSION}, from ${count(data.rows, "row")} of ${data.name} (${design.description}).`,
    settings.size && `Each weight is multiplied by ${settings.size}.`,
    settings.where && `The population is restricted to ${settings.where}.`,
    settings.by.length > 0 && `Domains are formed by ${settings.by.join(" and ")}.`,
    (settings.where || settings.by.length > 0) && "Every subpopulation is estimated with the design kept whole.",
    settings.quantileRule === "lower"
      ? "A quantile is the smallest value at which the weighted distribution function reaches its proportion."
      : "A quantile is the midpoint of two values when the weighted distribution function meets its proportion exactly.",
    describeVariance(settings),
    results.some(({ deff }) => deff !== null) &&
      "Design effects (deff) are relative to a simple random sample of the same size, drawn with replacement.",
  ];
}

function describeTable({ data, design, settings }: Published): string[] {
  return [
    `The figures were derived with svyineq ${VERSION}, without microdata, from ${data.name} (${design.description}).`,
    settings.method === "beach"
      ? "Standard errors follow the formulas of Beach (2021) as printed."
      : "Standard errors are obtained by linearization (Kovačević and Binder, 1997), on a distribution rebuilt from the table.",
  ];
}

/** A paragraph that a publication can quote, and the works that it cites. */
export function describeMethods(result: Published): { paragraph: string; references: string[] } {
  const { comparison } = result.settings;
  const others = otherSettings(result);
  const sentences = [
    ...(isFromTable(result) ? describeTable(result) : describeSurvey(result)),
    comparison && `The comparison is ${sentence(comparison)}`,
    describeIntervals(result),
    result.results.some(({ band }) => band) && "Bands hold for all of a domain's results at once.",
    others.length > 0 && `Other settings: ${sentence(others.join("; "))}`,
    ...describeRules(result.rules),
  ];
  const paragraph = sentences.filter(Boolean).join(" ");
  const references = Object.entries(WORKS).flatMap(([citation, work]) => (paragraph.includes(citation) ? work : []));
  return { paragraph, references };
}
