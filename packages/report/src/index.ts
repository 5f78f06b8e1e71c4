export { descriptionText } from "./formats/description.ts";
export { type InfluenceTable, influenceCsv, influenceTable } from "./formats/influence.ts";
export { estimateFigures, type Figures } from "./plots/figures.ts";
export { FORMATS, type Format, type RenderOptions, render, renderPlots, renderWorkbook } from "./render.ts";
export { checkOverrides, parseRules, RULES, type Rules } from "./rules/keys.ts";
export { degrees, fixed, plain } from "./text/digits.ts";
export { forCsv, forLine, forTerminal, toJson } from "./text/escape.ts";
export { isLabelOf, LABEL, type Label } from "./wording/names.ts";
export { VERSION } from "./wording/version.ts";
