// The chain rule: from an estimate's graph to its u*.

import type { Ranking } from "../rows/ranking.ts";
import { ancestors, type Node, placesIn } from "./node.ts";
import { Terms, valuesOfPart } from "./terms.ts";

export { evaluatePart, segments } from "./terms.ts";

/** An estimate's u*. */
export class Influence extends Terms {
  /** Multiples of the u* of estimates that all domains share. */
  readonly shared: { readonly node: Node; readonly scale: number }[] = [];
}

/** Adds scale × the u* of `root`, by reverse accumulation. Nodes that are `shared` are given to `share` instead. */
export function addInfluence(
  terms: Terms,
  root: Node,
  scale: number,
  shared?: (node: Node) => boolean,
  share?: Influence["shared"],
): void {
  const nodes = ancestors(root, shared);
  const placeOf = placesIn(nodes);
  const adjoints = nodes.map((node) => (node === root ? scale : 0));
  for (let place = 0; place < nodes.length; place++) {
    const node = nodes[place];
    const adjoint = adjoints[place];
    if (adjoint === 0) continue;
    if (shared?.(node)) {
      share?.push({ node, scale: adjoint });
      continue;
    }
    const { inputs, operation, leaf } = node;
    leaf?.own?.(terms, adjoint);
    for (let k = 0; k < inputs.length; k++) {
      if (inputs[k].isConstant) continue;
      const slope = operation
        ? operation.slope(k, inputs[0].value, inputs[inputs.length - 1].value, node.value)
        : (leaf?.slope?.(k, terms) ?? 0);
      adjoints[placeOf(inputs[k])] += adjoint * slope;
    }
  }
}

/** The u* of `root`. Nodes that are `shared` stay as they are, with their coefficient. */
export function influenceOf(root: Node, shared?: (node: Node) => boolean): Influence {
  const influence = new Influence();
  addInfluence(influence, root, 1, shared, influence.shared);
  return influence.onRows();
}

/** u* for each of the data's `rows`; or w·u*, given the weights of each ranking. */
export function influenceByRow({ parts }: Terms, rows: number, weigh?: (own: Ranking) => Float64Array): Float64Array {
  const all = new Float64Array(rows);
  for (const [ranking, part] of parts) {
    const [weights, u] = [weigh?.(ranking), valuesOfPart(ranking, part)];
    for (let i = 0; i < u.length; i++) all[ranking.rows[i]] += weights ? weights[i] * u[i] : u[i];
  }
  return all;
}
