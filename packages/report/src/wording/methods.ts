import type { Settings } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import type { Precision, Rules } from "../rules/keys.ts";
import type { Published } from "../rules/published.ts";
import { type Thresholds, thresholdsIn } from "../rules/thresholds.ts";
import { percent } from "../text/digits.ts";
import { kindsIn } from "./intervals.ts";
import { describePreparation, PREPARING } from "./preparation.ts";
import { hasReplacedErrors, isFromTable, otherSettings, sentence } from "./settings.ts";
import { VERSION } from "./version.ts";

/** Each work, by the words that cite it. */
const WORKS = {
  "Kovačević and Binder, 1997":
    "Kovačević, M. S. and Binder, D. A. (1997). Variance estimation for measures of income inequality and " +
    "polarization: the estimating equations approach. Journal of Official Statistics, 13(1), 41–58.",
  "Beach (2021)":
    "Beach, C. M. (2021). A nifty fix for published distribution statistics: simplified distribution-free " +
    "statistical inference. Queen's Economics Department Working Paper 1477.",
  "Woodruff (1952)":
    "Woodruff, R. S. (1952). Confidence intervals for medians and other position measures. Journal of the American " +
    "Statistical Association, 47, 635–646.",
  "Hall (1992)":
    "Hall, P. (1992). On the removal of skewness by transformation. Journal of the Royal Statistical Society B, 54, 221–228.",
  "Korn and Graubard (1998)":
    "Korn, E. L. and Graubard, B. I. (1998). Confidence intervals for proportions with small expected number of " +
    "positive counts estimated from survey data. Survey Methodology, 24, 193–201.",
  "Davidson and Flachaire (2007)":
    "Davidson, R. and Flachaire, E. (2007). Asymptotic and bootstrap inference for inequality and poverty measures. " +
    "Journal of Econometrics, 141, 141–166.",
};

const QUANTILES = new Map([
  ["lower", "A quantile is the smallest value at which the weighted distribution function reaches its proportion."],
  [
    "midpoint",
    "A quantile is the midpoint of two values when the weighted distribution function meets its proportion exactly.",
  ],
  ["interpolated", "Quantiles are interpolated linearly between the points of the weighted distribution function."],
]);

function describeVariance({ variance, density }: Settings): string {
  const methods = new Map([
    [
      "linearized",
      "linearization through estimating equations (Kovačević and Binder, 1997), which counts the sampling error of " +
        `estimated cut-offs. Where a measure needs a density, the ${density} estimator supplies it`,
    ],
    ["replicate", "recomputing each estimate with each set of replicate weights"],
    ["jackknife", "the jackknife"],
    ["bootstrap", "the bootstrap"],
  ]);
  return `Standard errors are obtained by ${methods.get(variance) ?? `the method "${variance}"`}.`;
}

function describeIntervals({ results, settings }: Published): string {
  const bases = [...kindsIn(results).values()].map(({ basis }) => basis);
  const subject = `The ${percent(settings.level)} confidence intervals use`;
  if (bases.length <= 1) return bases.map((basis) => `${subject} ${basis}.`).join("");
  const how = settings.ci === "auto" ? "whichever of these the sample calls for" : "one of these";
  return `${subject}, result by result, ${how}: ${bases.slice(0, -1).join("; ")}; or ${bases[bases.length - 1]}.`;
}

function describePrecision({ decimals = 0, significant }: Precision): string {
  if (significant !== undefined) return count(significant, "significant digit");
  return decimals < 0 ? `the nearest ${10 ** -decimals}` : count(decimals, "decimal place");
}

function describeRules({ description, round, flag, suppress, proportions }: Rules = {}): string[] {
  const when = (subject: string, action: string, thresholds?: Thresholds): string => {
    const causes = thresholdsIn(thresholds).map(({ words }) => words);
    return causes.length > 0 ? `${subject} is ${action} on any of these grounds: ${causes.join("; ")}.` : "";
  };
  const both = (action: string, general?: Thresholds, special?: Thresholds): string[] => [
    when("A proportion", action, special),
    when(special ? "Any other result" : "A result", action, general),
  ];
  const precisions = [
    ...((round?.decimals ?? round?.significant) === undefined ? [] : [describePrecision(round ?? {})]),
    ...(round?.overrides ?? []).map((each) => `${describePrecision(each)} for ${each.measures.join(", ")}`),
  ];
  const rounding = round ? `Figures are rounded ${round.mode.replace("-", " ")} to ${precisions.join("; ")}.` : "";
  return [
    description ? `Publication rules: ${sentence(description)}` : "",
    rounding,
    ...both("flagged", flag, proportions?.flag),
    ...both("suppressed", suppress, proportions?.suppress),
  ];
}

function describeSurvey(result: Published): (string | false | undefined)[] {
  const { data, design, settings, results } = result;
  const subject = settings.y ? `The variable ${settings.y} was` : "The variables were";
  return [
    `${subject} analysed with svyineq ${VERSION}, from ${count(data.rows, "row")} of ${data.name} (${design.description}).`,
    ...describePreparation(settings),
    settings.size && `Each weight is multiplied by ${settings.size}.`,
    settings.where && `The population is restricted to ${settings.where}.`,
    typeof settings.domain === "string" &&
      `Results are for the subgroup ${settings.domain}, with lines and cut-offs from the whole population.`,
    settings.by.length > 0 && `Domains are formed by ${settings.by.join(" and ")}.`,
    (settings.where || settings.by.length > 0) && "Every subpopulation is estimated with the design kept whole.",
    QUANTILES.get(settings.quantileRule),
    describeVariance(settings),
    hasReplacedErrors(result) &&
      "Where a quantile or a cut-off lies among heaped values, the standard error is a bootstrap's instead.",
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
  const { comparison, seed } = result.settings;
  const others = otherSettings(result, ["domain", "seed", ...PREPARING]);
  const sentences = [
    ...(isFromTable(result) ? describeTable(result) : describeSurvey(result)),
    comparison && `The comparison is ${sentence(comparison)}`,
    describeIntervals(result),
    typeof seed === "number" && `Resampling starts from the seed ${seed}.`,
    result.results.some(({ band }) => band) && "Bands hold for all of a domain's results at once.",
    others.length > 0 && `Other settings: ${sentence(others.join("; "))}`,
    ...describeRules(result.rules),
  ];
  const paragraph = sentences.filter(Boolean).join(" ");
  const references = Object.entries(WORKS)
    .flatMap(([citation, work]) => (paragraph.includes(citation) ? work : []))
    .sort();
  return { paragraph, references };
}
