import { after, List } from './memory';
import { Complex, complexInLane } from './complex';
import { both, Pair } from './pair';
import { response } from './response';

/** One term of a `NodeChain`, as the host writes it. */
@unmanaged
export class Term {
  parameter: f64;
  node: f64;
  move: f64;
  amount: f64;
}

let terms = changetype<Term>(0);
let end = changetype<Term>(0);
export let parameterCount: i32 = 0;

export function setChain(first: Term, termCount: i32, parameters: i32): void {
  terms = first;
  end = after(first, termCount);
  parameterCount = parameters;
}

/** The derivatives of S² by the parameters, from those by the nodes: a row for each lane. */
export function applyChain(low: List<Complex>, high: List<Complex>): void {
  let re = both(0);
  let im = both(0);
  for (let term = terms; term !== end; term = after(term, 1)) {
    const perMove = changetype<List<Pair>>(after(response.nodes, i32(term.node))).from(2 * i32(term.move));
    re += both(term.amount) * perMove[0];
    im += both(term.amount) * perMove[1];
    if (after(term, 1) !== end && after(term, 1).parameter === term.parameter) continue;
    low[i32(term.parameter)] = complexInLane(re, im, 0);
    high[i32(term.parameter)] = complexInLane(re, im, 1);
    re = im = both(0);
  }
}
