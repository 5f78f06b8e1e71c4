import type { DesignDefinition } from "../contracts/design.ts";
import type { Param, Params } from "../contracts/param.ts";
import { COMMON_DESIGN_KEYS } from "./design-spec.ts";

/** Keys whose value is `undefined` vanish in JSON. */
export type JsonSchema = Readonly<Record<string, unknown>>;

function shapeSchema(shape: Param): JsonSchema {
  switch (shape.kind) {
    case "number": {
      const { integer, min: minimum, max: maximum, above: exclusiveMinimum, below: exclusiveMaximum } = shape;
      return { type: integer ? "integer" : "number", minimum, maximum, exclusiveMinimum, exclusiveMaximum };
    }
    case "boolean":
      return { type: "boolean" };
    case "text":
    case "spec":
    case "column":
      return { type: ["string", "number"] };
    case "table":
      return { type: "string" };
    case "choice":
      return { enum: shape.choices };
    case "list":
      return { anyOf: [{ type: "array", items: paramSchema(shape.of) }, shapeSchema(shape.of)] };
    case "object":
      return paramsSchema(shape.fields);
    case "unchecked":
      return {};
  }
}

function paramSchema(shape: Param): JsonSchema {
  return { description: shape.description, ...shapeSchema(shape), default: shape.default };
}

/** The JSON Schema (draft 7) of a set of keys, as a file writes them. */
export function paramsSchema(params: Params): JsonSchema {
  const entries = Object.entries(params);
  const required = entries.filter(([, shape]) => !shape.optional && shape.default === undefined).map(([name]) => name);
  return {
    type: "object",
    properties: Object.fromEntries(entries.map(([name, shape]) => [name, paramSchema(shape)])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
  };
}

/** The schema of a design file. Any other `type` is a plugin's, and its keys are let through. */
export function designSchema(designs: readonly DesignDefinition[]): JsonSchema {
  const names = designs.map(({ name }) => name);
  const variants = designs.map(({ name, summary, keys }) => ({
    title: summary,
    allOf: [{ properties: { type: { const: name } } }, paramsSchema({ ...COMMON_DESIGN_KEYS, ...keys })],
  }));
  const plugin = { title: "A plugin's design", properties: { type: { type: "string", not: { enum: names } } } };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "svyineq design file",
    type: "object",
    required: ["type"],
    anyOf: [...variants, plugin],
  };
}
