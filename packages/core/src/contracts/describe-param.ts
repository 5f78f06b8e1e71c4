import type { Bounds, Param } from "./param.ts";

function describeNumber({ integer, min, max, above, below }: Bounds): string {
  const limits = [
    min !== undefined && `≥ ${min}`,
    above !== undefined && `> ${above}`,
    max !== undefined && `≤ ${max}`,
    below !== undefined && `< ${below}`,
  ].filter(Boolean);
  return `${integer ? "a whole number" : "a number"} ${limits.join(" and ")}`.trim();
}

/** What a parameter takes, as a noun phrase: "a number > 0 and < 1". */
export function describeParam(shape: Param): string {
  switch (shape.kind) {
    case "number":
      return `${describeNumber(shape)}${shape.orColumn ? ", or a column's name" : ""}`;
    case "spec":
      return "a spec, such as 0.6 * median";
    case "boolean":
      return "true or false";
    case "text":
      return "text";
    case "choice":
      return `one of ${shape.choices.join(", ")}`;
    case "column":
      return "a column's name";
    case "table":
      return "a data file";
    case "list":
      return `a list, each item ${describeParam(shape.of)}`;
    case "object":
      return `a set of keys (${Object.keys(shape.fields).join(", ")})`;
    case "unchecked":
      return "a value";
  }
}
