// One small parser serves filters, variables and measure specs. jsep is not used because it binds every prefix
// operator tightest, so that `-x^2` and `not a > b` would silently mean something else, and it keeps no positions.
import { InputError } from "../contracts/errors.ts";
import { quote } from "../contracts/wording.ts";
import type { Body, CallArgument, Expr } from "./expressions/tree.ts";

export type { CallArgument, Expr };

const MAX_DEPTH = 200;
const MAX_LENGTH = 100_000;

interface Token {
  readonly kind: "number" | "text" | "name" | "symbol" | "end";
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const TOKEN =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|'([^']*)'|"([^"]*)"|`([^`]+)`|([\p{L}_$][\p{L}\p{M}\p{N}_$.]*)|(\*\*|[=!<>]=|&&|\|\||[-+*/^<>=!&|()[\],.]))/uy;
const ALIASES: Readonly<Record<string, string>> = {
  "**": "^",
  "&&": "and",
  "&": "and",
  "||": "or",
  "|": "or",
  "!": "not",
};
const [NOT, COMPARISON, NEGATION] = [3, 4, 7];
const PRECEDENCE = new Map<string, number>([
  ...["==", "!=", "<", "<=", ">", ">=", "in"].map((operator) => [operator, COMPARISON] as const),
  ...Object.entries({ or: 1, and: 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8 }),
]);

class Parser {
  readonly #text: string;
  readonly #tokens: Token[] = [];
  #next = 0;
  #nesting = 0;

  constructor(text: string) {
    this.#text = text;
    if (text.length > MAX_LENGTH) this.#fail(MAX_LENGTH, `it is longer than the limit of ${MAX_LENGTH} characters`);
    const length = text.trimEnd().length;
    for (let at = 0; at < length; at = TOKEN.lastIndex) {
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(text);
      const start = at + text.slice(at).search(/\S/);
      if (!match)
        this.#fail(start, /['"`]/.test(text[start]) ? "a quote is not closed" : `${quote(text[start])} has no meaning`);
      const [, number, single, double, backticked, word, symbol] = match;
      const keyword = word !== undefined && /^(and|or|not|in)$/i.test(word) ? word.toLowerCase() : undefined;
      const kind = number ? "number" : symbol || keyword ? "symbol" : word || backticked ? "name" : "text";
      const value = number ?? keyword ?? word ?? backticked ?? single ?? double ?? ALIASES[symbol] ?? symbol;
      this.#tokens.push({ kind, text: value, start, end: TOKEN.lastIndex });
    }
    this.#tokens.push({ kind: "end", text: "", start: length, end: length });
  }

  #fail(at: number, problem: string): never {
    throw new InputError(`In ${quote(this.#text)}, at character ${at + 1}: ${problem}.`);
  }

  #unexpected(wanted: string): never {
    const { kind, text, start } = this.#tokens[this.#next];
    if (kind === "symbol" && text === "=") this.#fail(start, 'use "==" to compare');
    const hint = kind === "name" ? " (put a name that has spaces in `backticks`)" : "";
    this.#fail(start, `expected ${wanted}, but found ${kind === "end" ? "the end" : quote(text)}${hint}`);
  }

  #sees(symbol: string, ahead = 0): boolean {
    const token = this.#tokens[this.#next + ahead];
    return token?.kind === "symbol" && token.text === symbol;
  }

  #takes(symbol: string): boolean {
    const found = this.#sees(symbol);
    if (found) this.#next++;
    return found;
  }

  #limit(depth: number, at: number): void {
    if (depth > MAX_DEPTH) this.#fail(at, `it is nested deeper than the limit of ${MAX_DEPTH} levels`);
  }

  #node(body: Body, start: number, children: readonly Expr[] = []): Expr {
    const depth = 1 + children.reduce((deepest, child) => Math.max(deepest, child.depth), 0);
    this.#limit(depth, start);
    return { ...body, start, end: this.#tokens[this.#next - 1].end, depth };
  }

  #items<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.#takes(close)) {
      if (items.length > 0 && !this.#takes(",")) this.#unexpected(`"," or "${close}"`);
      items.push(item());
    }
    return items;
  }

  #list(close: string, start: number): Expr {
    const items = this.#items(close, () => this.#expression(0));
    return this.#node({ type: "list", items }, start, items);
  }

  #call(name: string, start: number): Expr {
    const args = this.#items(")", (): CallArgument => {
      const { kind, text } = this.#tokens[this.#next];
      if (kind !== "name" || !this.#sees("=", 1)) return { value: this.#expression(0) };
      this.#next += 2;
      return { name: text, value: this.#expression(0) };
    });
    let member: string | undefined;
    if (this.#takes(".")) {
      if (this.#tokens[this.#next].kind !== "name") this.#unexpected("the name of an output");
      member = this.#tokens[this.#next++].text;
    }
    const values = args.map(({ value }) => value);
    return this.#node({ type: "call", name, args, member }, start, values);
  }

  #operand(): Expr {
    const { kind, text, start } = this.#tokens[this.#next];
    if (this.#takes("+")) return this.#expression(NEGATION);
    if (this.#takes("-") || this.#takes("not")) {
      const operand = this.#expression(text === "-" ? NEGATION : NOT);
      if (text === "-" && operand.type === "number")
        return this.#node({ type: "number", value: -operand.value }, start);
      return this.#node({ type: "unary", operator: text as "-" | "not", operand }, start, [operand]);
    }
    if (this.#takes("[")) return this.#list("]", start);
    if (this.#takes("(")) {
      const inner = this.#expression(0);
      if (!this.#takes(")")) this.#unexpected('")"');
      return { ...inner, start, end: this.#tokens[this.#next - 1].end };
    }
    if (kind === "symbol" || kind === "end") this.#unexpected("a name or a number");
    this.#next++;
    if (kind === "number") return this.#node({ type: "number", value: Number(text) }, start);
    if (kind === "text") return this.#node({ type: "text", value: text }, start);
    return this.#takes("(") ? this.#call(text, start) : this.#node({ type: "name", name: text }, start);
  }

  #expression(least: number): Expr {
    this.#limit(++this.#nesting, this.#tokens[this.#next].start);
    let left = this.#operand();
    for (let compared = false; ; ) {
      const { kind, text: operator, start } = this.#tokens[this.#next];
      const precedence = kind === "symbol" ? PRECEDENCE.get(operator) : undefined;
      if (precedence === undefined || precedence <= least) break;
      if (compared && precedence === COMPARISON) this.#fail(start, 'join two comparisons with "and"');
      compared = precedence === COMPARISON;
      this.#next++;
      const right =
        operator === "in" && this.#takes("(")
          ? this.#list(")", start)
          : this.#expression(operator === "^" ? NEGATION : precedence);
      left = this.#node({ type: "binary", operator, left, right }, left.start, [left, right]);
    }
    this.#nesting--;
    return left;
  }

  whole(): Expr {
    const expr = this.#expression(0);
    if (this.#tokens[this.#next].kind !== "end") this.#unexpected("an operator or the end");
    return expr;
  }
}

export function parse(text: string): Expr {
  return new Parser(text).whole();
}
