import type { Result } from "@svyineq/core";
import { count, DEFAULT_DENSITY } from "@svyineq/core/internal";
import { fixed } from "../text/digits.ts";
import { countSteps } from "./preparation.ts";

/** Whether the figures come from a published table, which has no rows, quantile rule or density estimator. */
export const isFromTable = ({ design }: Result): boolean => design.type === "published_table";

export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** Whether the bootstrap replaced some result's standard error, as that result's note then says. */
export const hasReplacedErrors = ({ results }: Result): boolean =>
  results.some(({ notes }) => notes?.some((note) => note.includes("standard error is the bootstrap's")));

const NAMED = "y by level variance density quantileRule where size comparison ci presets bands".split(" ");

/** The settings that have no wording of their own, and are not among the `worded`, as "seed 7". */
export function otherSettings({ settings }: Result, worded: readonly string[]): string[] {
  const named = new Set([...NAMED, ...worded]);
  return Object.entries(settings).flatMap(([key, value]) => {
    if (named.has(key) || value === undefined || value === null || value === false) return [];
    const name = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    const text = typeof value === "string" ? value : JSON.stringify(value).replaceAll('"', "");
    if (key === "replicates") return [`${text} replicates`];
    if (key === "jackknife") return [`${text} formula`];
    return text === "[]" ? [] : [value === true ? name : `${name} ${text}`];
  });
}

/** What a reader needs to know before the figures: the data and design, then the variable and settings. */
export function headingOf(result: Result): string[] {
  const { data, design, settings } = result;
  const parts = [
    `Variable: ${settings.y || "as each measure names"}`,
    settings.where && `where ${settings.where}`,
    settings.size && `weights multiplied by ${settings.size}`,
    `${settings.variance} variance${hasReplacedErrors(result) ? ", but the bootstrap's where noted" : ""}`,
    // Under resampling the density still enters the design effect.
    (settings.variance === "linearized" || settings.density !== DEFAULT_DENSITY) &&
      !isFromTable(result) &&
      `${settings.density} density`,
    settings.quantileRule !== "lower" && `${settings.quantileRule} quantiles`,
    ...otherSettings(result, ["prepare", "newPrepare"]),
    ...countSteps(settings),
  ];
  return [
    `Data: ${data.name}, ${isFromTable(result) ? `a sample of ${fixed(data.rows, 0)}` : count(data.rows, "row")}. Design: ${sentence(design.description)}`,
    sentence(parts.filter(Boolean).join("; ")),
    ...(settings.comparison ? [`Comparison: ${sentence(settings.comparison)}`] : []),
  ];
}
