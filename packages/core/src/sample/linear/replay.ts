// An estimate's arithmetic, run again on many values of its building blocks.
import { ancestors, type Node, OPERATIONS, type Operation, placesIn } from "./node.ts";

/** Small enough that every intermediate result stays in the processor's cache. */
const CHUNK = 1024;

/** The common operations have loops of their own, since a call for each number costs several times the arithmetic. */
function applyAll(operation: Operation, a: Float64Array, b: Float64Array, out: Float64Array, n: number): void {
  if (operation === OPERATIONS.div) for (let i = 0; i < n; i++) out[i] = a[i] / b[i];
  else if (operation === OPERATIONS.mul) for (let i = 0; i < n; i++) out[i] = a[i] * b[i];
  else if (operation === OPERATIONS.sub) for (let i = 0; i < n; i++) out[i] = a[i] - b[i];
  else if (operation === OPERATIONS.add) for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
  else if (operation === OPERATIONS.log) for (let i = 0; i < n; i++) out[i] = Math.log(a[i]);
  else if (operation === OPERATIONS.log1p) for (let i = 0; i < n; i++) out[i] = Math.log1p(a[i]);
  else if (operation === OPERATIONS.expm1) for (let i = 0; i < n; i++) out[i] = Math.expm1(a[i]);
  else for (let i = 0; i < n; i++) out[i] = operation.apply(a[i], b[i]);
}

/** Fills `out` with `root`, for each set of values of its leaves. */
export function replay(root: Node, out: Float64Array, valuesOf: (leaf: Node) => Float64Array): Float64Array {
  const count = out.length;
  const nodes = ancestors(root, ({ leaf }) => leaf !== undefined).reverse();
  const placeOf = placesIn(nodes);
  const leaves = nodes.map((node) => node.leaf && valuesOf(node));
  const chunks: Float64Array[] = nodes.map(({ value }) => new Float64Array(Math.min(count, CHUNK)).fill(value));
  const chunkOf = (node: Node): Float64Array => chunks[placeOf(node)];
  for (let start = 0; start < count; start += CHUNK) {
    const n = Math.min(CHUNK, count - start);
    nodes.forEach(({ operation, inputs }, place) => {
      if (operation) applyAll(operation, chunkOf(inputs[0]), chunkOf(inputs[inputs.length - 1]), chunks[place], n);
      else chunks[place] = leaves[place]?.subarray(start, start + n) ?? chunks[place];
    });
    out.set(chunkOf(root).subarray(0, n), start);
  }
  return out;
}

/** How far `root` moves, to first order, if every step of its arithmetic is off by its own size. */
export function roundingScale(root: Node): number {
  const scales = new Map<Node, number>();
  for (const node of ancestors(root).reverse()) {
    const { inputs, operation, value } = node;
    let scale = Math.abs(value);
    for (const [k, input] of inputs.entries()) {
      if (!operation || input.isConstant) continue;
      const slope = operation.slope(k, inputs[0].value, inputs[inputs.length - 1].value, value);
      scale += Math.abs(slope) * (scales.get(input) as number);
    }
    scales.set(node, scale);
  }
  return scales.get(root) as number;
}
