/** Two doubles, in lanes 0 and 1, on which +, −, × and / act for the cost of one: a value at two frequencies. */
export type Pair = v128;

export function pair(first: f64, second: f64): Pair {
  return f64x2(first, second);
}

export function both(value: f64): Pair {
  return f64x2.splat(value);
}

export function inLane(values: Pair, lane: i32): f64 {
  return lane === 0 ? f64x2.extract_lane(values, 0) : f64x2.extract_lane(values, 1);
}

export function total(values: Pair): f64 {
  return inLane(values, 0) + inLane(values, 1);
}

/** The greater of the two, or NaN if either is. */
export function worst(values: Pair): f64 {
  return Math.max(inLane(values, 0), inLane(values, 1));
}

export function root(values: Pair): Pair {
  return f64x2.sqrt(values);
}
