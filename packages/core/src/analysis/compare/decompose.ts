// Datt and Ravallion (1992), averaged over both base years (Shorrocks 2013), which leaves no residual. Giving a sample
// the other's mean is the same as moving its line by the ratio of the means.
import { InputError } from "../../contracts/errors.ts";
import {
  type BinaryMethod,
  type Estimand,
  estimandOf,
  type Formula,
  isCall,
  type MeasureCall,
  termsOf,
} from "../../registry/formula.ts";
import type { Request } from "../request.ts";
import { SIDES } from "./combine.ts";

const binary = (method: BinaryMethod, left: Formula, right: Formula): Formula => ({
  type: "binary",
  method,
  left,
  right,
});

/** Its parameter that is a line, and that line, if it is the same on both sides. */
function commonLine({ definition, params, specs }: MeasureCall): [name: string, line: Formula] | undefined {
  const [name] = Object.entries(definition.params).find(([, shape]) => shape.kind === "spec" && shape.divisor) ?? [];
  if (name === undefined) return undefined;
  const amount = params.of === "value" && typeof params.line === "number" ? params.line : undefined;
  const line = specs?.[name] ?? (amount === undefined ? undefined : ({ type: "number", value: amount } as const));
  return line && !termsOf(line).some(isCall) ? [name, line] : undefined;
}

function partsOf({ label, formula: call }: Estimand, { registry }: Request): Estimand[] {
  const found = isCall(call) && commonLine(call);
  if (!found) return [];
  const [name, line] = found;
  const definition = registry.get("measure", "mean");
  const mean: MeasureCall = { ...call, definition, params: {}, specs: undefined, output: undefined };
  const [atOld, atNew] = SIDES.map((side): MeasureCall => {
    const moved = binary("mul", line, binary("div", mean, { type: "anchored", side, operand: mean }));
    const params = { ...call.params, [name]: { text: `the line at mean ${side}` } };
    return { ...call, params, specs: { ...call.specs, [name]: moved } };
  });
  const redistribution = binary("div", binary("add", atOld, atNew), { type: "number", value: 2 });
  return [
    estimandOf(`growth(${label})`, binary("sub", call, redistribution)),
    estimandOf(`redistribution(${label})`, redistribution),
  ];
}

/** The request with two more estimands after each poverty measure, whose changes add up to its own; and their labels. */
export function decomposed(request: Request): [Request, Set<string>] {
  const parts = request.estimands.map((estimand) => partsOf(estimand, request));
  if (parts.flat().length === 0) {
    throw new InputError(
      "--decompose needs a poverty measure whose line is the same on both sides, such as poverty_rate(at=9000) or " +
        "poverty_rate(at=old(0.6 * median)).",
    );
  }
  const estimands = request.estimands.flatMap((estimand, k) => [estimand, ...parts[k]]);
  return [{ ...request, estimands }, new Set(parts.flat().map(({ label }) => label))];
}
