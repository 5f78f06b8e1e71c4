export { degrees, fixed, plain } from "./digits.ts";
export { forCsv, forLine, forTerminal, toJson } from "./escape.ts";
export { type OutputFile } from "./file.ts";
export { estimateFigures, type Figures } from "./html/figures.ts";
export { influenceFile, influenceFormat } from "./influence.ts";
export { FORMATS, type Format, formatOfPath, plotFiles, render } from "./render.ts";
export { checkOverrides, parseRules, RULES, type Rules } from "./rules.ts";
export { VERSION } from "./version.ts";
