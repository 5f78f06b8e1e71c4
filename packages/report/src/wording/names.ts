import { param, type Registry, type Result, type Values } from "@svyineq/core";
import { type Title, titler } from "./titles.ts";

/** The keys of one of a job's `labels`. */
export const LABEL = {
  measure: param.text({ description: "A spec, as it is typed but for spaces" }),
  title: param.text({ optional: true, description: "What the tables call it" }),
  percent: param.boolean({ optional: true, description: "Whether HTML, Excel and LaTeX show it as a percentage" }),
};

export type Label = Pick<Values<typeof LABEL>, "measure"> & Partial<Values<typeof LABEL>>;

export interface Name extends Title {
  /** True if a label gave the title. */
  readonly chosen: boolean;
}

export type Names = (spec: string) => Name;

const squeezed = (spec: string): string => spec.replace(/("[^"]*"|'[^']*')|\s+/g, "$1");

export const isLabelOf = ({ measure }: Label, spec: string): boolean => squeezed(measure) === squeezed(spec);

/** What presets call their results: "Gini" in a list, "Middle: Income share" in a grid. */
function presetLabels({ layouts = [] }: Result, grids: boolean): Map<string, string> {
  const labels = new Map<string, string>();
  for (const { columns, rows } of layouts.filter((layout) => grids || layout.columns.length === 1)) {
    for (const { label, cells } of rows) {
      for (const [j, spec] of cells.entries()) {
        if (spec !== null && !labels.has(spec))
          labels.set(spec, columns.length > 1 ? `${label}: ${columns[j]}` : label);
      }
    }
  }
  return labels;
}

/** For the terminal and Markdown: a label's title, a preset's, or else the spec. There are no percentages. */
export function typedNames(result: Result, labels: readonly Label[] = []): Names {
  const presets = presetLabels(result, true);
  return (spec) => {
    const chosen = labels.find((label) => isLabelOf(label, spec))?.title;
    return { title: chosen ?? presets.get(spec) ?? spec, chosen: chosen !== undefined };
  };
}

/** For publication: a label's title, that in a preset's list, or else the measure's own. */
export function readableNames(result: Result, labels: readonly Label[] = [], registry?: Registry): Names {
  const presets = presetLabels(result, false);
  const titleOf = titler(registry);
  const proportions = new Set(result.results.flatMap((row) => (row.proportion ? row.measure : [])));
  const names = new Map<string, Name>();
  const taken = new Set<string>();
  for (const spec of new Set(result.results.map(({ measure }) => measure))) {
    const label = labels.find((each) => isLabelOf(each, spec));
    const own = titleOf(spec);
    const title = presets.get(spec) ?? own.title;
    const unit = own.unit ?? (proportions.has(spec) || label?.percent ? "percent" : undefined);
    names.set(spec, {
      title: label?.title ?? (taken.has(title) ? `${title} [${spec}]` : title),
      unit: label?.percent === false ? undefined : unit,
      chosen: label?.title !== undefined,
    });
    taken.add(title);
  }
  return (spec) => names.get(spec) ?? { title: spec, chosen: false };
}
