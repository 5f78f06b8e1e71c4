// From the files as delivered to the data that is analysed.
import type { ColumnSource, Labels } from "../../contracts/columns.ts";
import type { DesignDefinition } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import type { Result } from "../../contracts/result.ts";
import { isRecord } from "../../contracts/validate.ts";
import { quote } from "../../contracts/wording.ts";
import { type ImplicateKey, implicateKey } from "../implicates.ts";
import { withDerived, withMissing } from "./columns.ts";
import { joined } from "./joined.ts";
import { type Blame, type Recipe, readRecipe } from "./recipe.ts";
import { stacked } from "./stack.ts";
import { viewOf } from "./view.ts";

/** Data after its steps. Nothing is computed until a column is asked for. */
export interface Prepared<Design = unknown> {
  readonly data: ColumnSource;
  /** The design, without its steps. */
  readonly design: Design;
  /** The tables that were appended. */
  readonly stack: Recipe["stack"];
  /** The steps as plain data, if there are any. */
  readonly record: Readonly<Record<string, unknown>> | undefined;
  /** They grow as columns are made. */
  readonly warnings: ReadonlySet<string>;
}

function recordOf({ stack, join, na, derive }: Recipe): Prepared["record"] {
  const codesOf = (name: string): string[] => na.flatMap(({ column, codes }) => (column === name ? codes : []));
  const steps = Object.entries({
    stack: stack.map(({ table }) => table.name),
    join: join.map(({ record }) => record),
    na: Object.fromEntries(na.map(({ column }) => [column, codesOf(column)])),
    derive: derive.map(({ name, text }) => `${/[=<>!]/.test(name) ? `\`${name}\`` : name} = ${text}`),
  }).filter(([, step]) => Object.keys(step).length > 0);
  return steps.length > 0 ? Object.fromEntries(steps) : undefined;
}

/** `implicate` is the column or arithmetic that numbers the implicates. It may use a derived column. */
function follow(
  source: ColumnSource,
  recipe: Recipe,
  implicate: string | undefined,
  warn: (message: string) => void,
): ColumnSource {
  let data = recipe.stack.length > 0 ? stacked([source, ...recipe.stack.map(({ table }) => table)], warn) : source;
  for (const join of recipe.join) data = join.blame(() => joined(data, join, warn));
  for (const { column, codes, blame } of recipe.na) data = blame(() => withMissing(data, column, codes));

  let key: ImplicateKey | undefined;
  let busy = false;
  function implicatesOf(rows: ColumnSource): Labels {
    if (busy)
      throw new InputError(
        `The implicate, ${quote(`${implicate}`)}, cannot rest on a function of a group, which stays within an implicate.`,
      );
    busy = true;
    try {
      return (key ??= implicateKey(`${implicate}`, data)).labels(rows);
    } finally {
      busy = false;
    }
  }
  const bounded = (implicates: typeof implicatesOf): ColumnSource =>
    implicate === undefined ? data : viewOf(data, { implicates });
  // Every step has the same rows, so each takes its implicates from the last.
  const ofLast = (): Labels => implicatesOf(data);
  for (const { name, text, blame } of recipe.derive) data = blame(() => withDerived(bounded(ofLast), name, text, warn));
  return bounded(implicatesOf);
}

/** A plugin that had a key `prepare` before it was reserved keeps it. */
function keepsPrepare(design: unknown, designs: readonly DesignDefinition[]): boolean {
  const type = isRecord(design) && typeof design.type === "string" ? design.type.trim().toLowerCase() : undefined;
  return designs.some(({ name, keys }) => name.toLowerCase() === type && Object.hasOwn(keys, "prepare"));
}

/** Takes the design's steps and then the run's own, kind by kind. `blame` places the faults of the design's. */
export function prepareData<Design>(
  source: ColumnSource,
  given: Design,
  designs: readonly DesignDefinition[],
  own: Recipe,
  blame?: Blame,
): Prepared<Design> {
  const warnings = new Set<string>();
  const { prepare, ...rest }: Record<string, unknown> = isRecord(given) ? given : {};
  const isKept = keepsPrepare(given, designs);
  if (isKept) {
    warnings.add(
      `The design ${quote(String(rest.type))} has its own key "prepare", a name that is now reserved for preparing the data. ` +
        'It keeps the key, so give such steps as flags, or under "prepare" in a job or in the options.',
    );
  }
  const first = readRecipe(isKept ? undefined : prepare, blame);
  const recipe: Recipe = {
    stack: [...first.stack, ...own.stack],
    join: [...first.join, ...own.join],
    na: [...first.na, ...own.na],
    derive: [...first.derive, ...own.derive],
  };
  const column = isRecord(rest.implicates) ? rest.implicates.column : undefined;
  return {
    data: follow(source, recipe, typeof column === "string" ? column : undefined, (message) => warnings.add(message)),
    design: isKept || !isRecord(given) ? given : (rest as Design),
    stack: recipe.stack,
    record: recordOf(recipe),
    warnings,
  };
}

/** Two samples that were given the same rows are neither independent nor waves of a panel. */
export function checkApart([first, second]: readonly Prepared[]): void {
  const common = first.stack.find(({ given }) => second?.stack.some((other) => other.given === given));
  if (!common) return;
  throw new InputError(
    `${common.table.name} would be stacked under both samples. Give each its own design file, with its own "prepare": ` +
      "--design for the first, and --new-design for the second.",
  );
}

/** A result, with the steps that made its data among its settings, and their warnings. */
export function recordSteps(result: Result, samples: readonly Prepared[]): Result {
  const [prepare, newPrepare] = [samples[0].record, samples[samples.length - 1].record];
  const differs = JSON.stringify(prepare) !== JSON.stringify(newPrepare);
  return {
    ...result,
    settings: { ...result.settings, ...(prepare && { prepare }), ...(differs && { newPrepare: newPrepare ?? {} }) },
    warnings: [...new Set([...samples.flatMap(({ warnings }) => [...warnings]), ...result.warnings])],
  };
}
