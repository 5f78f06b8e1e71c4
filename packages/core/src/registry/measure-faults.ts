import { isRecord, isTexts } from "../contracts/validate.ts";

export const NAME = /^[a-z]\w*$/i;

function holdsColumn(shape: unknown): boolean {
  if (!isRecord(shape)) return false;
  return shape.kind === "column" || [shape.of, ...Object.values(shape.fields ?? {})].some(holdsColumn);
}

function systemFaults({ system, equations, outputs, params }: Record<string, unknown>): string[] {
  if (equations !== undefined) return ["it has both estimate and equations; keep one"];
  if (!isRecord(system)) return [];
  if (!isRecord(system.equations) || Object.keys(system.equations).length === 0) {
    return ["equations must give a function for each unknown, such as { mu: (y, { mu }) => y - mu }"];
  }
  const unknowns = Object.keys(system.equations);
  const faults: string[] = [];
  for (const [unknown, equation] of Object.entries(system.equations)) {
    if (typeof equation !== "function") faults.push(`equations.${unknown} must be a function`);
  }
  if (system.start !== undefined && typeof system.start !== "function") {
    faults.push("start must be a function, such as (sample) => ({ mu: sample.mean() })");
  }
  for (const output of isTexts(outputs) ? outputs : []) {
    if (!unknowns.includes(output)) faults.push(`its output ${output} is not among its unknowns`);
  }
  for (const [key, shape] of Object.entries(isRecord(params) ? params : {})) {
    if (isRecord(shape) && holdsColumn(shape) && (isRecord(shape.of) ? shape.of : shape).as !== "numbers")
      faults.push(`params.${key} cannot be given to equations, which take columns of numbers, or lists of them`);
  }
  return faults;
}

/** What is wrong with the fields that only a measure has. */
export function measureFaults(definition: Record<string, unknown>): string[] {
  const { outputs, range, proportion } = definition;
  const faults = systemFaults(definition);
  if (outputs !== undefined && !(isTexts(outputs) && outputs.length > 0 && outputs.every((key) => NAME.test(key))))
    faults.unshift(
      "outputs must be a list of names, each a letter, then letters, digits or underscores, or a function that gives one",
    );
  if (!["undefined", "boolean"].includes(typeof definition.usesY)) faults.push("usesY must be true or false");
  const isInterval = Array.isArray(range) && range.length === 2 && range[0] < range[1];
  if (range !== undefined && typeof range !== "function" && !isInterval)
    faults.push("range must be the least and the greatest value, such as [0, Infinity], or a function that gives them");
  if (!["undefined", "boolean", "function"].includes(typeof proportion) && !isTexts(proportion))
    faults.push("proportion must be true or false, a list of outputs, or a function that says which");
  return faults;
}
