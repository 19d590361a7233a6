import { after, allocate, List } from './memory';
import { Complex, complexInLane } from './complex';
import { both, Pair } from './pair';
import { beginResponse, response } from './response';

/** One term of a `NodeChain`, as the host writes it. */
@unmanaged
export class HostTerm {
  parameter: f64;
  node: f64;
  move: f64;
  amount: f64;
}

/** The same, with its places worked out once for all frequencies. */
@unmanaged
class Term {
  amount: f64;
  /** The real and the imaginary part of the node's response to the move. */
  perMove: List<Pair>;
  /** The parameter whose run of terms ends here, or −1. */
  completes: i32;
}

let terms = changetype<Term>(0);
let end = changetype<Term>(0);
export let parameterCount: i32 = 0;

/** Comes after `setCavity`. */
export function setChain(given: HostTerm, termCount: i32, parameters: i32): void {
  parameterCount = parameters;
  if (parameters === 0) return;
  beginResponse();
  end = terms = changetype<Term>(allocate(termCount, offsetof<Term>()));
  for (let left = termCount; left > 0; left--, given = after(given, 1), end = after(end, 1)) {
    end.amount = given.amount;
    end.perMove = changetype<List<Pair>>(after(response.nodes, i32(given.node))).from(2 * i32(given.move));
    end.completes = left > 1 && after(given, 1).parameter === given.parameter ? -1 : i32(given.parameter);
  }
}

/** The derivatives of S² by the parameters, from those by the nodes: a row for each lane. */
export function applyChain(low: List<Complex>, high: List<Complex>): void {
  let re = both(0);
  let im = both(0);
  for (let term = terms, last = end; term !== last; term = after(term, 1)) {
    re += both(term.amount) * term.perMove[0];
    im += both(term.amount) * term.perMove[1];
    const parameter = term.completes;
    if (parameter < 0) continue;
    low[parameter] = complexInLane(re, im, 0);
    high[parameter] = complexInLane(re, im, 1);
    re = im = both(0);
  }
}
