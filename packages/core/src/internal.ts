// What svyineq's own packages need beyond the public API. It changes with them: do not import it elsewhere.

export { resolveComparison } from "./analysis/compare/compare.ts";
export { runRequest } from "./analysis/estimate.ts";
export { builtInRegistry } from "./analysis/methods.ts";
export { ESTIMATE_KEYS } from "./analysis/options.ts";
export { fromTables, PUBLISHED_KEYS } from "./analysis/published/published.ts";
export { checkTable } from "./analysis/published/table.ts";
export { type Request, resolveRequest } from "./analysis/request.ts";
export { findColumn } from "./contracts/columns.ts";
export { describeParam } from "./contracts/describe-param.ts";
export { messageOf } from "./contracts/errors.ts";
export { designSchema, type JsonSchema, paramsSchema } from "./contracts/json-schema.ts";
export { finish, type Step, type Steps } from "./contracts/steps.ts";
export { type Fault, faultsOf, isRecord, type Path, ValidationError, validate } from "./contracts/validate.ts";
export { count, listSome, quote, suggest } from "./contracts/wording.ts";
export { suspectCodes } from "./data/codes.ts";
export { copiesIn, implicatesIn } from "./data/copies.ts";
export { type DesignGuess, guessDesign, isPsuName } from "./data/guess.ts";
export { type ImplicateKey, implicateRows, splitImplicates } from "./data/implicates.ts";
export { Memory } from "./data/memory.ts";
export { type Expr, parse } from "./data/parse.ts";
export { selectRows, toColumnSource } from "./data/source.ts";
export { sumOf } from "./data/vectors.ts";
export { crossedColumns, designColumn, hasColumn } from "./registry/design-columns.ts";
export { COMMON_DESIGN_KEYS, type ResolvedDesign, resolveDesign } from "./registry/design-spec.ts";
export { KINDS } from "./registry/faults.ts";
export { type ReplicateFactors, replicateFactors } from "./variance/replicates/factors.ts";
