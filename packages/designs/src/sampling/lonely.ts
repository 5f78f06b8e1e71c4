import { type ColumnSource, InputError } from "@svyineq/core";
import { count, listSome } from "@svyineq/core/internal";
import type { StageTerm } from "./stage-form.ts";
import { type Stage, unitNoun } from "./stages.ts";

export const LONELY_RULES = ["fail", "adjust", "average", "certainty"] as const;
type LonelyRule = (typeof LONELY_RULES)[number];

function refusal(stage: Stage, depth: number, lonely: number[], data: ColumnSource): InputError {
  const { units, groupOf, groupName } = stage;
  const unit = groupOf.indexOf(lonely[0]);
  const others = lonely.slice(1).map(groupName);
  return new InputError(
    `${data.name}, ${data.locate(units?.of.indexOf(unit) ?? unit)}: ${groupName(lonely[0])} has only one ` +
      `${unitNoun(depth)}, so its variance cannot be estimated.` +
      `${others.length > 0 ? ` The same holds for ${listSome(others)}.` : ""} ` +
      (lonely.length === groupOf.length
        ? `No two ${unitNoun(depth)}s can be compared: check --strata and --psu (design keys "strata" and "clusters").`
        : 'Merge it with a similar one, or choose a rule with --lonely (design key "lonely"): adjust, average or ' +
          "certainty. If the file is an extract, use the whole file and select rows with --where."),
  );
}

function notice({ groupName }: Stage, depth: number, lonely: number[], rule: LonelyRule): string {
  let effect = "no variance is added at that stage";
  if (rule === "average") effect = "each is given the average variance of the others in its domain";
  else if (rule === "adjust" && depth === 0) effect = "each is centred at the mean of all PSUs";
  const groups = depth === 0 ? count(lonely.length, "stratum", "strata") : count(lonely.length, unitNoun(depth - 1));
  return `Only one ${unitNoun(depth)} in ${groups} (${listSome(lonely.map(groupName), 3)}): ${effect}.`;
}

/**
 * The variance term of each stage that has one (Särndal, Swensson and Wretman 1992, §4.3 and §4.4). A group with one
 * sampled unit out of several follows `rule`, as in R survey 4.5.
 */
export function applyLonelyRule(
  stages: readonly Stage[],
  rule: LonelyRule,
  data: ColumnSource,
): { terms: StageTerm[]; warnings: string[] } {
  const terms: StageTerm[] = [];
  const warnings: string[] = [];
  // Each group's chance of selection at the stages before.
  let chances = new Float64Array(stages[0].sizes.length).fill(1);
  for (const [depth, stage] of stages.entries()) {
    const { groupOf, sizes, fractions } = stage;
    const lonely: number[] = [];
    const scales = chances.map((chance, group) => {
      const n = sizes[group];
      if (n === 1 && fractions[group] < 1 && chance > 0) lonely.push(group);
      return n > 1 ? (chance * (1 - fractions[group]) * n) / (n - 1) : 0;
    });
    if (lonely.length > 0) {
      const hopeless = lonely.length === sizes.length && (rule === "average" || (depth === 0 && sizes.length === 1));
      if (rule === "fail" || hopeless) throw refusal(stage, depth, lonely, data);
      warnings.push(notice(stage, depth, lonely, rule));
    }
    const averaged = new Set(rule === "average" ? lonely : []);
    const inflation = sizes.length / (sizes.length - averaged.size);
    const adjusted = rule === "adjust" && depth === 0 ? lonely : [];
    terms.push({ groupOf, sizes, fractions, scales: scales.map((scale) => scale * inflation), adjusted, averaged });
    if (depth + 1 === stages.length) break;
    const above = chances;
    chances = Float64Array.from(groupOf, (group) => above[group] * fractions[group]);
  }
  while (terms.length > 1 && terms[terms.length - 1].scales.every((scale) => scale === 0)) terms.pop();
  return { terms, warnings };
}
