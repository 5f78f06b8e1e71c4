// Lines that one sample estimates and both use. The other sample takes such a line as a constant. Its error then enters
// the comparison as that of one more estimate of its own sample, times the slope of the result that borrowed it.
import { ifDefined, UndefinedError } from "../../contracts/errors.ts";
import { average } from "../../data/algebra.ts";
import { once } from "../../data/once.ts";
import { Estimator, type Observations } from "../../registry/estimator.ts";
import { type Anchored, allTerms, type Estimand, estimandOf, isCall } from "../../registry/formula.ts";
import { influenceOf } from "../../sample/linear/influence.ts";
import { Node, OPERATIONS } from "../../sample/linear/node.ts";
import type { Survey } from "../../variance/survey.ts";
import type { Request } from "../request.ts";
import { type Borrowed, matchDomains, type Pair, SIDES } from "./combine.ts";

const anchorsOf = ({ formula }: Estimand): Anchored[] =>
  allTerms(formula).filter((term): term is Anchored => !isCall(term));

export class Anchors {
  /** With an estimand more for each line that the sample lends. */
  readonly requests: Pair<Request>;
  /** The estimands that were asked for. */
  readonly shown: number;
  /** In each request, the terms that the first sample estimates, and those that the second does. */
  readonly #terms: Anchored[][][];

  constructor(requests: Pair<Request>) {
    this.shown = requests[0].estimands.length;
    this.#terms = requests.map(({ estimands }) => {
      const terms = [...new Set(estimands.flatMap(anchorsOf))];
      return SIDES.map((side) => terms.filter((term) => term.side === side));
    });
    const extended = (side: 0 | 1): Request => {
      const request = requests[side];
      const lent = this.#terms[side][side].map((term): Estimand => {
        const { label } = request.estimands.find((estimand) => anchorsOf(estimand).includes(term)) as Estimand;
        return { ...estimandOf(label, term.operand), formula: term };
      });
      return { ...request, estimands: [...request.estimands, ...lent], joint: request.joint || lent.length > 0 };
    };
    this.requests = [extended(0), extended(1)];
  }

  /**
   * Lets each sample's implicates borrow from the other's: from the one in the same place if they are `paired`, or else
   * from all, on average. Gives the slopes of some implicates' results, on average, in what they borrow.
   */
  connect(
    surveys: Pair<readonly Survey[]>,
    names: Pair<string>,
    paired: boolean,
  ): (implicates?: number) => Borrowed | undefined {
    if (this.#terms[0].flat().length === 0) return () => undefined;
    const matched = matchDomains([surveys[0][0].population, surveys[1][0].population]);
    for (const side of SIDES) {
      const other = 1 - side;
      const lenders = surveys[other].map((survey) => new Estimator(survey));
      const places = new Map(matched.map(({ places: own }) => [own[side], own[other]]));
      const lend = (place: number, domain: number): number[] => {
        const [estimand, there] = [this.requests[other].estimands[this.shown + place], places.get(domain) as number];
        try {
          if (there < 0) throw new UndefinedError("it has no rows in this domain");
          return lenders.map((estimator) => estimator.evaluate(estimand, there).node.value);
        } catch (error) {
          if (!(error instanceof UndefinedError)) throw error;
          throw new UndefinedError(`its line comes from ${names[other]}, where ${error.message}`);
        }
      };
      const lent = once((place: number) => once((domain: number) => lend(place, domain)));
      for (const [k, survey] of surveys[side].entries()) {
        survey.borrow = (term, domain) => {
          if (term.side === side) return undefined;
          const values = lent(this.#terms[side][other].indexOf(term))(domain);
          return new Node(paired ? values[k] : average(values));
        };
      }
    }
    const slopes = SIDES.map((side) => surveys[side].map((survey) => this.#slopes(survey, side)));
    return (implicate) => (side, domain, estimand) => {
      const each = slopes[side].filter((_, k) => k === (implicate ?? k)).map((of) => of(estimand, domain));
      return [...each[0].keys()].map((term) => ({
        estimand: this.shown + this.#terms[side][1 - side].indexOf(term),
        slope: average(each.map((own) => own.get(term) as number)),
      }));
    };
  }

  /** The derivative of one survey's result in each term that it borrows. NaN if there is none. */
  #slopes(survey: Survey, side: 0 | 1): (estimand: number, domain: number) => Map<Anchored, number> {
    const variables = new Map<Node, Anchored>();
    const { settings, data, rankings } = survey;
    const borrow: Observations["borrow"] = (term, domain) => {
      const constant = survey.borrow?.(term, domain);
      const variable = constant && new Node(constant.value, [], OPERATIONS.add);
      if (variable) variables.set(variable, term);
      return variable;
    };
    const estimator = new Estimator({ settings, data, rankings, borrow, weightsOf: (own) => survey.weightsOf(own) });
    return (place, domain) => {
      const estimand = this.requests[side].estimands[place];
      const slopes = new Map(anchorsOf(estimand).flatMap((term) => (term.side === side ? [] : [[term, 0]])));
      if (slopes.size === 0) return slopes;
      variables.clear();
      const found = ifDefined(() =>
        influenceOf(estimator.evaluate(estimand, domain).node, (node) => variables.has(node)),
      );
      if (!found) for (const term of slopes.keys()) slopes.set(term, NaN);
      for (const { node, scale } of found?.shared ?? []) {
        const term = variables.get(node) as Anchored;
        slopes.set(term, (slopes.get(term) as number) + scale);
      }
      estimator.release();
      return slopes;
    };
  }
}
