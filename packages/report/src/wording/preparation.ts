// What was done to the data before estimation, in words.
import type { Settings } from "@svyineq/core";
import { count } from "@svyineq/core/internal";

/** The settings `prepare` and `newPrepare`. */
interface Steps {
  readonly stack?: readonly string[];
  readonly join?: readonly { readonly file: string; readonly key: readonly string[] }[];
  readonly na?: Readonly<Record<string, readonly string[]>>;
  readonly derive?: readonly string[];
}

const stepsIn = ({ prepare, newPrepare }: Settings): (Steps | undefined)[] => [prepare, newPrepare] as Steps[];

/** For a heading: "prepared with 1 joined file, 3 derived columns". */
export function countSteps(settings: Settings): string[] {
  return stepsIn(settings).flatMap((steps, side) => {
    if (!steps) return [];
    const { stack = [], join = [], na = {}, derive = [] } = steps;
    const counts = [
      stack.length > 0 && count(stack.length, "stacked file"),
      join.length > 0 && count(join.length, "joined file"),
      Object.keys(na).length > 0 && `missing codes in ${count(Object.keys(na).length, "column")}`,
      derive.length > 0 && count(derive.length, "derived column"),
    ];
    return `${side > 0 ? "the second sample " : ""}prepared with ${counts.filter(Boolean).join(", ") || "no steps"}`;
  });
}

function describeSteps({ stack = [], join = [], na = {}, derive = [] }: Steps): string[] {
  const codes = Object.entries(na).map(([column, values]) => `${values.join(", ")} in ${column}`);
  return [
    ...(stack.length > 0 ? [`The rows of ${stack.join(", ")} were appended.`] : []),
    ...join.map(({ file, key }) => `The columns of ${file} were matched by ${key.join(" and ")}.`),
    ...(codes.length > 0 ? [`These codes were taken as missing: ${codes.join("; ")}.`] : []),
    ...(derive.length > 0 ? [`These variables were derived: ${derive.join("; ")}.`] : []),
  ];
}

const LIMITS = new Map([
  ["trimBelow", (limit: string) => `Values below ${limit} are left out.`],
  ["trimAbove", (limit: string) => `Values above ${limit} are left out.`],
  ["bottomCode", (limit: string) => `Values below ${limit} are raised to it.`],
  ["topCode", (limit: string) => `Values above ${limit} are lowered to it.`],
]);

/** The settings that `describePreparation` puts in words. */
export const PREPARING = ["prepare", "newPrepare", "completeCases", ...LIMITS.keys()];

export function describePreparation(settings: Settings): string[] {
  const [first = {}, second] = stepsIn(settings);
  const apart = second && describeSteps(second);
  return [
    ...describeSteps(first),
    ...(apart ? [`The second sample was ${apart.length > 0 ? "prepared apart" : "used as it stands"}.`, ...apart] : []),
    ...(settings.completeCases ? ["Only rows that have every variable are used."] : []),
    ...[...LIMITS].flatMap(([key, describe]) => {
      const limit = settings[key];
      if (typeof limit !== "string" && typeof limit !== "number") return [];
      return describe(String(limit).replace(/^p([\d.]+)$/i, "percentile $1"));
    }),
  ];
}
