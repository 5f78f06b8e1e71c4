import { UndefinedError } from "../../contracts/errors.ts";
import type { Operand, Stat } from "../../contracts/stat.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import type { Terms } from "./terms.ts";

/** Pure arithmetic, which can be replayed on other values of its inputs. */
export interface Operation {
  readonly apply: (a: number, b: number) => number;
  readonly slope: (input: number, a: number, b: number, value: number) => number;
}

const unary = (apply: (a: number) => number, slope: (a: number, value: number) => number): Operation => ({
  apply,
  slope: (_input, a, _b, value) => slope(a, value),
});

export const OPERATIONS = {
  add: { apply: (a, b) => a + b, slope: () => 1 },
  sub: { apply: (a, b) => a - b, slope: (input) => (input === 0 ? 1 : -1) },
  mul: { apply: (a, b) => a * b, slope: (input, a, b) => (input === 0 ? b : a) },
  div: { apply: (a, b) => a / b, slope: (input, _a, b, value) => (input === 0 ? 1 : -value) / b },
  pow: {
    apply: (a, b) => a ** b,
    slope: (input, a, b, value) => (input === 0 ? b * a ** (b - 1) : value * Math.log(a)),
  },
  min: { apply: Math.min, slope: (input, a, b) => +(input === (a <= b ? 0 : 1)) },
  max: { apply: Math.max, slope: (input, a, b) => +(input === (a >= b ? 0 : 1)) },
  abs: unary(Math.abs, Math.sign),
  sqrt: unary(Math.sqrt, (_a, value) => 0.5 / value),
  log: unary(Math.log, (a) => 1 / a),
  log1p: unary(Math.log1p, (a) => 1 / (1 + a)),
  exp: unary(Math.exp, (_a, value) => value),
  expm1: unary(Math.expm1, Math.exp),
} satisfies Record<string, Operation>;

/** How a building block depends on the weights and on other estimates. */
export interface Leaf {
  readonly sample: WeightedRows;
  /** Adds scale × the derivative in each row's weight, with the inputs held fixed. */
  readonly own?: (influence: Terms, scale: number) => void;
  /** The derivative in an input. It is called only when needed, as it may take a density. */
  readonly slope?: (input: number, influence: Terms) => number;
  /** With no inputs: a `total` is linear in the weights, and `pairs` is Σᵢ Σⱼ wᵢwⱼ·k(yᵢ, yⱼ) for the Gini's kernel. */
  readonly form?: "total" | { readonly pairs: "mid" | "upper" };
  /** For a `total`, what it sums on each of the ranking's rows, if that is at hand. */
  readonly terms?: Float64Array;
  /** The p of a quantile, which gets Woodruff's interval. */
  readonly quantile?: number;
  /** Its u* has a corner at a quantile, as a Lorenz ordinate's has, although it takes no density. */
  readonly splitsAtQuantile?: boolean;
}

const NO_INPUTS: readonly Node[] = [];

/** A `Stat` as a node in the graph of its computation. */
export class Node implements Stat {
  /** Inputs are less deep, so descending depth is an order for reverse accumulation. */
  readonly depth: number;
  readonly value: number;
  readonly inputs: readonly Node[];
  readonly operation: Operation | undefined;
  readonly leaf: Leaf | undefined;
  /** The sample that keeps this node for reuse, if one does. */
  keeper: WeightedRows | undefined = undefined;

  constructor(value: number, inputs: readonly Node[] = NO_INPUTS, operation?: Operation, leaf?: Leaf) {
    let depth = 0;
    for (let k = 0; k < inputs.length; k++) depth = Math.max(depth, inputs[k].depth + 1);
    this.depth = depth;
    this.value = value;
    this.inputs = inputs;
    this.operation = operation;
    this.leaf = leaf;
  }

  static of(operand: Operand): Node {
    if (operand instanceof Node) return operand;
    if (typeof operand === "number") return new Node(operand);
    throw new TypeError(`expected a number or an estimate from the sample, but got ${typeof operand}`);
  }

  static leaf(value: number, leaf: Leaf, inputs: readonly Node[] = NO_INPUTS): Node {
    return new Node(value, inputs, undefined, leaf);
  }

  /** A leaf with one argument, which is its input unless that is a constant. */
  static leafOf(argument: Node, value: number, leaf: Leaf): Node {
    return Node.leaf(value, leaf, argument.isConstant ? NO_INPUTS : [argument]);
  }

  get isConstant(): boolean {
    return this.operation === undefined && this.leaf === undefined;
  }

  #apply(operation: Operation, other?: Operand): Node {
    const inputs = other === undefined ? [this] : [this, Node.of(other)];
    const value = operation.apply(this.value, inputs[inputs.length - 1].value);
    return inputs.every((input) => input.isConstant) ? new Node(value) : new Node(value, inputs, operation);
  }

  add(other: Operand): Node {
    return this.#apply(OPERATIONS.add, Node.of(other));
  }
  sub(other: Operand): Node {
    return this.#apply(OPERATIONS.sub, Node.of(other));
  }
  mul(other: Operand): Node {
    return this.#apply(OPERATIONS.mul, Node.of(other));
  }
  div(other: Operand): Node {
    const divisor = Node.of(other);
    if (divisor.value === 0) throw new UndefinedError("it divides by a quantity that is zero here");
    return this.#apply(OPERATIONS.div, divisor);
  }
  pow(exponent: Operand): Node {
    return this.#apply(OPERATIONS.pow, Node.of(exponent));
  }
  subFrom(other: Operand): Node {
    return Node.of(other).sub(this);
  }
  min(other: Operand): Node {
    return this.#apply(OPERATIONS.min, Node.of(other));
  }
  max(other: Operand): Node {
    return this.#apply(OPERATIONS.max, Node.of(other));
  }
  neg(): Node {
    return this.subFrom(0);
  }
  abs(): Node {
    return this.#apply(OPERATIONS.abs);
  }
  sqrt(): Node {
    if (this.value < 0) throw new UndefinedError("it takes the square root of a negative quantity");
    return this.#apply(OPERATIONS.sqrt);
  }
  log(): Node {
    if (this.value <= 0) throw new UndefinedError("it takes the logarithm of a quantity that is not positive");
    return this.#apply(OPERATIONS.log);
  }
  log1p(): Node {
    return this.#apply(OPERATIONS.log1p);
  }
  exp(): Node {
    return this.#apply(OPERATIONS.exp);
  }
  expm1(): Node {
    return this.#apply(OPERATIONS.expm1);
  }
  map(f: (x: number) => number, derivative: (x: number) => number): Node {
    return this.#apply(unary(f, derivative));
  }

  /** Without this, `stat * 2` in untyped code would silently be NaN. */
  [Symbol.toPrimitive](): never {
    throw new TypeError("an estimate was used as a number: use its methods (add, mul, ...), or its value");
  }
}

/** Most graphs are smaller than this, and a set or a sort would allocate more than all their nodes. */
const SMALL = 32;

/** The nodes that `root` is computed from, itself first, each before its inputs. Nodes that `stop` are not entered. */
export function ancestors(root: Node, stop?: (node: Node) => boolean): Node[] {
  const found = [root];
  let seen: Set<Node> | undefined;
  for (let k = 0; k < found.length; k++) {
    if (stop?.(found[k])) continue;
    for (const input of found[k].inputs) {
      if (found.length > SMALL) seen ??= new Set(found);
      if (seen ? seen.has(input) : found.includes(input)) continue;
      found.push(input);
      seen?.add(input);
    }
  }
  if (found.length > SMALL) return found.sort((a, b) => b.depth - a.depth);
  for (let k = 1; k < found.length; k++) {
    const node = found[k];
    let place = k;
    for (; found[place - 1].depth < node.depth; place--) found[place] = found[place - 1];
    found[place] = node;
  }
  return found;
}

/** Gives each node's place in a list. */
export function placesIn(nodes: readonly Node[]): (node: Node) => number {
  if (nodes.length <= SMALL) return (node) => nodes.indexOf(node);
  const places = new Map(nodes.map((node, place) => [node, place]));
  return (node) => places.get(node) as number;
}
