// Which field of the form an error belongs to.
import { InputError } from "@svyineq/core";
import { faultsOf, messageOf, quote } from "@svyineq/core/internal";
import type { FieldFault, Form } from "../messages.ts";

export class FormError extends Error {
  readonly faults: readonly FieldFault[];

  constructor(faults: readonly FieldFault[]) {
    super(faults.map(({ message }) => message).join("\n"));
    this.faults = faults;
  }
}

/** The flags that the form has as fields of the same name, with their labels. */
const FLAGS: Readonly<Record<string, string>> = {
  sheet: "Worksheet",
  skip: "Lines above the header",
  delimiter: "Separator",
  decimal: "Decimal mark",
  encoding: "Encoding",
  layout: "Layout",
  na: "Missing codes",
  weight: "Weight",
  strata: "Strata",
  psu: "Clusters",
  fpc: "Population PSUs",
  lonely: "Strata with one PSU",
  population: "Population size",
  y: "Variable",
  by: "Domains",
  where: "Population",
  domain: "Subgroup",
  size: "Household size",
  variance: "Variance",
  ci: "Interval",
  replicates: "Bootstrap replicates",
  seed: "Seed",
};
const FLAG = new RegExp(
  `(?<![\\w"-])--(${Object.keys(FLAGS).join("|")})(?![\\w-])(?: \\((?:design )?key "\\w+"\\))?`,
  "g",
);

/** The library's advice names flags, which the page has as fields. */
export const inPageWords = (message: string): string =>
  message.replace(/give --na "([^"]+)"/g, "add $1 to --na").replace(FLAG, (_, flag) => `“${FLAGS[flag]}”`);

/** Runs a step whose errors are those of one field. */
export function blamed<T>(field: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const faults = faultsOf(error) ?? [error];
    throw new FormError(faults.map(({ message }) => ({ field, message })));
  }
}

/** The faults of such a step. `subject` is the part of the field that it is about. */
export function faultsIn(field: string, step: () => void, subject = ""): FieldFault[] {
  try {
    blamed(field, step);
    return [];
  } catch (error) {
    if (!(error instanceof FormError)) throw error;
    return error.faults.map(({ message }) => ({
      field,
      message: message.includes(subject) ? message : `In ${subject}: ${message}`,
    }));
  }
}

/** The faults of a design's keys, or of the missing codes. */
export function faultsOfKeys(error: unknown, form: Form): unknown {
  const faults = faultsOf(error)?.map(({ path, message }) => {
    const key = String(path.findLast((step) => typeof step === "string"));
    const field = path[0] === "prepare" ? "na" : key === "clusters" ? "psu" : key === "replicates" ? "columns" : key;
    const isShown = field in form || ["na", "weight", "columns", "method", "rho"].includes(field);
    return { field: isShown ? field : "kind", message };
  });
  return faults ? new FormError(faults) : error;
}

/** What each field reads or says, as a message would quote it. */
export type Mentions = readonly (readonly [field: string, text: string])[];

/**
 * An error in the rows belongs to the field whose column it names first. Failing that, it belongs to the field of
 * the first flag that it names, or else to `fallback`.
 */
export function placed(error: unknown, mentions: Mentions, fallback?: string): unknown {
  if (!(error instanceof InputError)) return error;
  const message = messageOf(error);
  const [named] = mentions
    .map(([field, text]) => ({ field, at: message.indexOf(quote(text)) }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  const flag = [...message.matchAll(FLAG)].at(0)?.[1];
  return new FormError([{ field: flag === "lonely" ? flag : (named?.field ?? flag ?? fallback), message }]);
}
