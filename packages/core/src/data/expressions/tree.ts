// An expression as the parser gives it.

export interface CallArgument {
  readonly name?: string;
  readonly value: Expr;
}

export type Body =
  | { readonly type: "number"; readonly value: number }
  | { readonly type: "text"; readonly value: string }
  | { readonly type: "name"; readonly name: string }
  | { readonly type: "list"; readonly items: readonly Expr[] }
  | { readonly type: "unary"; readonly operator: "-" | "not"; readonly operand: Expr }
  | { readonly type: "binary"; readonly operator: string; readonly left: Expr; readonly right: Expr }
  | { readonly type: "call"; readonly name: string; readonly args: readonly CallArgument[]; readonly member?: string };

/** `start` and `end` are offsets in the text. */
export type Expr = Body & { readonly start: number; readonly end: number; readonly depth: number };
