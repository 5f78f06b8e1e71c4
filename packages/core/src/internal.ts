// What svyineq's own packages need beyond the public API. It changes with them: do not import it elsewhere.

export { planComparison } from "./compare/compare.ts";
export { findColumn } from "./data/columns.ts";
export { lendMemory } from "./data/memory.ts";
export { selectRows, toColumnSource } from "./data/source.ts";
export { sumOf } from "./data/vectors.ts";
export { messageOf } from "./errors.ts";
export { describeParam } from "./params/describe.ts";
export { designSchema, type JsonSchema, paramsSchema } from "./params/json-schema.ts";
export { type Fault, faultsOf, isRecord, type Path, ValidationError, validate } from "./params/validate.ts";
export { finish, type Step, type Steps } from "./pipeline/cell.ts";
export { COMMON_DESIGN_KEYS, type ResolvedDesign, resolveDesign } from "./pipeline/design-spec.ts";
export { runPlan } from "./pipeline/estimate.ts";
export { type ImplicateKey, implicateRows } from "./pipeline/implicate-rows.ts";
export { ESTIMATE_KEYS } from "./pipeline/options.ts";
export { type Plan, planEstimate } from "./pipeline/plan.ts";
export { fromTables, PUBLISHED_KEYS } from "./published/published.ts";
export { checkTable } from "./published/table.ts";
export { count, listSome, quote, suggest } from "./wording.ts";
