// What a file holds, and a design and a variable to begin from.
import type { ColumnSource, DesignSpec } from "@svyineq/core";
import {
  type ColumnSummary,
  type DesignGuess,
  guessDesign,
  isRecord,
  readsToSuggest,
  resolveDesign,
  suggestDesign,
  suggestVariables,
  tryDesign,
} from "@svyineq/core/internal";
import type { ReadOptions } from "../columns/source.ts";
import { listColumns } from "./listing.ts";
import { designsFitting, readyMadeDocument } from "./ready-made.ts";
import type { Session } from "./session.ts";

export interface FirstLook {
  readonly columns: readonly ColumnSummary[];
  readonly guess: DesignGuess;
  /** A ready-made design's name, or a design. */
  readonly design?: string | DesignSpec;
  /** The ready-made designs that fit its columns. */
  readonly readyMade: readonly string[];
  /** Why likelier designs were passed over. */
  readonly refusals: readonly string[];
  /** The likeliest first. */
  readonly variables: readonly string[];
  /** What the readers skipped or assumed. */
  readonly notes: readonly string[];
}

export async function firstLook(session: Session, prepared: ColumnSource, options: ReadOptions): Promise<FirstLook> {
  const designs = session.registry.list("design");
  const guess = guessDesign(prepared.columns);
  const readyMade = designsFitting(session.readyMade, prepared, designs);
  // Those that need no second file.
  const whole = readyMade.flatMap((name): [string, DesignSpec][] => {
    const spec = readyMadeDocument(session.readyMade, name).value as DesignSpec;
    return isRecord(spec.replicates) && spec.replicates.file !== undefined ? [] : [[name, spec]];
  });
  const reads = [
    ...readsToSuggest(prepared, guess),
    ...whole.flatMap(([, spec]) => resolveDesign(spec, designs, prepared).reads),
  ];
  const named = prepared.columns.map((name) => ({ name, min: 0, distinct: Infinity }));
  const first = [...guess.weights, ...suggestVariables(named, guess).slice(0, 3)];
  const listing = await listColumns(session, prepared, reads, options, first);
  const { data, columns } = listing;

  const refusals: string[] = [];
  let design: string | DesignSpec | undefined;
  for (const [name, spec] of whole) {
    const outcome = await session.drive(tryDesign(data, spec, designs));
    if (typeof outcome === "string") refusals.push(outcome);
    else if (outcome.clusters?.psus_per_stratum.min === 1) refusals.push(`${name}, as some stratum has only one PSU.`);
    else design ??= name;
  }
  const own = design === undefined ? await session.drive(suggestDesign(data, guess, designs)) : undefined;
  return {
    columns,
    guess,
    design: design ?? own?.design,
    readyMade,
    refusals: [...new Set([...refusals, ...(own?.refusals ?? [])])],
    variables: suggestVariables(columns, guess),
    notes: [...session.warnings([]).filter((note) => !listing.isSpurious(note)), ...listing.warnings],
  };
}
