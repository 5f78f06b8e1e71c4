import type { TopLevelSpec } from "vega-lite";

/** A plot before it is drawn. Text from the data goes into its values and titles, never into an expression. */
export interface Chart {
  /** Its file's name, without the extension. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly spec: TopLevelSpec;
}

export const INK = "#1f4e79";
export const ACCENT = "#c8702a";
export const GREY = "#7b8794";
export const THIRD_WIDTH = 310;
export const HALF_WIDTH = 470;
export const FULL_WIDTH = 970;

const CONFIG = {
  font: "Helvetica, Arial, sans-serif",
  // Vega's descriptions would put every unrounded figure into the file.
  aria: false,
  view: { stroke: null },
  title: { anchor: "start", fontSize: 13, color: "#1c2733", offset: 10 },
  axis: {
    labelFontSize: 11,
    labelFlush: false,
    labelSeparation: 10,
    titleFontSize: 12,
    titleFontWeight: "normal",
    titlePadding: 8,
    labelColor: "#4a5663",
    titleColor: "#4a5663",
    gridColor: "#e9edf1",
    domainColor: "#b7c0c9",
    tickColor: "#b7c0c9",
  },
  legend: { labelFontSize: 12, labelColor: "#1c2733", labelLimit: 0, symbolType: "square", symbolSize: 160 },
} as const;

/** Without a canvas, Vega takes every letter as 0.8 em, and so cuts labels short. This also makes plots reproducible. */
function textWidth({ fontSize = 11 }: { fontSize?: number }, text: unknown): number {
  const letters = String(text);
  return Math.ceil(fontSize * (0.56 * letters.length + 0.44 * (letters.match(/[\u2e80-\uffff]/g)?.length ?? 0)));
}

/** Vega does not wrap a title. */
function wrapped(title: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of title.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(CONFIG.title, longer) < width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

export async function toSvg({ title, spec }: Chart): Promise<string> {
  const [vega, { compile }, { expressionInterpreter }] = await Promise.all([
    import("vega"),
    import("vega-lite"),
    import("vega-interpreter"),
  ]);
  (vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;
  const width = (spec as { width: number }).width - 20;
  const autosize = { type: "fit-x", contains: "padding" } as const;
  const compiled = compile({
    title: { text: wrapped(title, width), limit: width },
    autosize,
    config: CONFIG,
    ...spec,
  } as TopLevelSpec).spec;
  // Its expressions are interpreted, as a page's security policy forbids making code from text.
  const view = new vega.View(vega.parse(compiled, undefined, { ast: true }), {
    renderer: "none",
    expr: expressionInterpreter,
  });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
