import { InputError, param, type Registry, type Values } from "@svyineq/core";
import { type Fault, type Path, quote, suggest, ValidationError, validate } from "@svyineq/core/internal";
import { PROPORTION_THRESHOLDS, THRESHOLDS } from "./thresholds.ts";

const PRECISION = {
  decimals: param.number({
    integer: true,
    min: -15,
    max: 15,
    optional: true,
    description: "Decimal places. -2 rounds to hundreds.",
  }),
  significant: param.number({
    integer: true,
    min: 1,
    max: 15,
    optional: true,
    description: "Significant digits of the estimate. Its standard error and interval take the same decimal place.",
  }),
};

const FLAG = { optional: true, description: "Marks a result that meets any of these." } as const;
const SUPPRESS = { optional: true, description: "Withholds a result that meets any of these." } as const;

/** The keys of a rules file, and of a job's `rules`. */
export const RULES = {
  description: param.text({ optional: true, description: "Whose rules these are. The note on the method quotes it." }),
  round: param.object(
    {
      ...PRECISION,
      mode: param.choice(["half-up", "half-even"], { default: "half-up", description: "Where a tie goes." }),
      overrides: param.list(
        param.object({
          measures: param.list(param.text(), { description: "Measures' names, or specs as typed." }),
          ...PRECISION,
        }),
        { default: [], description: "Another precision for some measures. The first that matches applies." },
      ),
    },
    { optional: true, description: "Decimal rounding of estimates, standard errors and intervals." },
  ),
  flag: param.object(THRESHOLDS, FLAG),
  suppress: param.object(THRESHOLDS, SUPPRESS),
  proportions: param.object(
    {
      interval: param.text({ optional: true, description: "The kind of interval that these rules presuppose." }),
      level: param.number({ above: 0, below: 1, optional: true, description: "The level that they presuppose." }),
      flag: param.object(PROPORTION_THRESHOLDS, FLAG),
      suppress: param.object(PROPORTION_THRESHOLDS, SUPPRESS),
    },
    {
      optional: true,
      description: "For proportions of the population: a flag or suppress that replaces the general one.",
    },
  ),
};

export type Rules = Partial<Values<typeof RULES>>;
export type Precision = Partial<Values<typeof PRECISION>>;

export function parseRules(given: unknown): Rules {
  const rules = validate(RULES, given, "rules");
  const faults: Fault[] = [];
  const check = ({ decimals, significant }: Precision, path: Path, required: boolean): void => {
    const keys = Number(decimals !== undefined) + Number(significant !== undefined);
    if (keys > 1 || (required && keys === 0))
      faults.push({ path, message: 'give either "decimals" or "significant".' });
  };
  if (rules.round) {
    check(rules.round, ["round"], rules.round.overrides.length === 0);
    for (const [i, override] of rules.round.overrides.entries()) check(override, ["round", "overrides", i], true);
  }
  if (faults.length > 0) throw new ValidationError("rules", faults);
  return rules;
}

/** Refuses an override for a measure that does not exist, which would leave the one that was meant unrounded. */
export function checkOverrides(rules: Rules | undefined, registry: Registry): void {
  const known = registry.list("measure").map(({ name }) => name.toLowerCase());
  for (const spec of rules?.round?.overrides.flatMap(({ measures }) => measures) ?? []) {
    const name = /\b(?!(?:log|exp|sqrt|abs|min|max)\s*\()[a-z_]\w*/i.exec(spec)?.[0] ?? spec;
    if (known.includes(name.toLowerCase())) continue;
    throw new InputError(
      `The rules' "round.overrides" name an unknown measure, ${quote(name)}. ${suggest(name, known)}`,
    );
  }
}
