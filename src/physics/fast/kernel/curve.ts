import { ka2At } from './cavity';
import { applyChain, parameterCount } from './chain';
import { degreeFor, fillPoints, fillWeights, MAX_POINTS, squaredTail } from './chebyshev';
import { BESIDE, electricHeightKm, sweepAt, turnIntoHeightRow } from './heights';
import { List, newList } from './memory';
import { mixRows } from './mix-rows';
import { Complex, complexInLane, complexProduct, complexRoot, reciprocal, squaredModulus } from './complex';
import { both, inLane, pair, Pair, worst } from './pair';
import { beginResponse, integrateField, respond } from './response';
import { INTERPOLATION_TOLERANCE, MAX_PANEL_WIDTH } from './settings';
import { runSweep, sweep } from './sweep';
import { advance, beginMode, s2Im, s2Re } from './zeroth-mode';

/** A quantity at several frequencies: a value and a row of derivatives for each. */
@unmanaged
class Table {
  hz: List<f64>;
  values: List<Complex>;
  rows: List<Complex>;

  set(hz: List<f64>, values: List<Complex>, rows: List<Complex>): void {
    this.hz = hz;
    this.values = values;
    this.rows = rows;
  }

  /** A lane that is only a stepping stone has the place −1. */
  row(i: i32): List<Complex> {
    return i < 0 ? unwantedRow : this.rows.from(i * parameterCount);
  }
}

const wanted = changetype<Table>(memory.data(offsetof<Table>(), 16));
const series = changetype<Table>(memory.data(offsetof<Table>(), 16));
const wantedHeights = changetype<Table>(memory.data(offsetof<Table>(), 16));
const seriesHeights = changetype<Table>(memory.data(offsetof<Table>(), 16));
let withHeights = false;
let points = changetype<List<f64>>(0);
let weights = changetype<List<Pair>>(0);
let unwantedRow = changetype<List<Complex>>(0);

/**
 * ν at frequencies in rising order, and its derivatives by the chain's parameters, a row for each frequency.
 * The same for H_C, unless `heights` is at address 0.
 */
export function solveCurve(
  frequenciesHz: List<f64>,
  count: i32,
  nu: List<Complex>,
  dNu: List<Complex>,
  heights: List<Complex>,
  dHeights: List<Complex>,
): void {
  const rowsSize = MAX_POINTS * parameterCount;
  wanted.set(frequenciesHz, nu, dNu);
  series.set(newList<f64>(MAX_POINTS), newList<Complex>(MAX_POINTS), newList<Complex>(rowsSize));
  withHeights = changetype<usize>(heights) !== 0;
  if (withHeights) {
    wantedHeights.set(frequenciesHz, heights, dHeights);
    seriesHeights.set(series.hz, newList<Complex>(MAX_POINTS), newList<Complex>(rowsSize));
    if (parameterCount === 0) beginResponse();
  }
  unwantedRow = newList<Complex>(parameterCount);
  points = newList<f64>(MAX_POINTS);
  weights = newList<Pair>(MAX_POINTS);
  beginMode(frequenciesHz[count - 1]);
  solveRange(0, count);
}

/** ν by direct solves or, where that takes fewer, from a Chebyshev series of S² in ln f. */
function solveRange(from: i32, to: i32): void {
  const lowHz = wanted.hz[from];
  const highHz = wanted.hz[to - 1];
  const width = Math.log(highHz / lowHz);
  const degree = degreeFor(width);
  if (to - from <= degree + 2 || width < 1e-3) {
    solveEach(wanted, from, to);
    for (let i = from; i < to; i++) turnS2IntoNu(i);
  } else if (width <= MAX_PANEL_WIDTH && fitSeries(lowHz, highHz, width, degree)) {
    interpolate(from, to, width, degree);
  } else {
    const middleHz = Math.sqrt(lowHz * highHz);
    let split = from;
    while (wanted.hz[split] < middleHz) split++;
    solveRange(from, split);
    solveRange(split, to);
  }
}

/** S² and its derivatives. */
function solveEach(table: Table, from: i32, to: i32): void {
  const hz = table.hz;
  for (let i = from; i < to;) {
    advance(hz[i], hz[i + 1 < to ? i + 1 : i]);
    const low = hz[i] === inLane(sweep.frequencyHz, 0) ? i++ : -1;
    const high = i < to && hz[i] === inLane(sweep.frequencyHz, 1) ? i++ : -1;
    if (low >= 0) table.values[low] = complexInLane(s2Re, s2Im, 0);
    if (high >= 0) table.values[high] = complexInLane(s2Re, s2Im, 1);
    // The field is that of the last trial λ, not of the root. Among a series' points the two are close anyway.
    if (withHeights) sweepAt(0);
    else if (parameterCount > 0 && table === wanted && worst(sweep.correction) > 1e-5) runSweep();
    if (parameterCount > 0) respondInto(table, low, high);
    else if (withHeights) integrateField();
    if (withHeights) addHeights(table, table === wanted ? wantedHeights : seriesHeights, low, high);
  }
}

function respondInto(table: Table, low: i32, high: i32): void {
  respond();
  applyChain(table.row(low), table.row(high));
}

function addHeights(s2: Table, heights: Table, low: i32, high: i32): void {
  if (low >= 0) heights.values[low] = electricHeightKm(0);
  if (high >= 0) heights.values[high] = electricHeightKm(1);
  if (parameterCount === 0) return;
  sweepAt(BESIDE);
  respondInto(heights, low, high);
  for (let i = low < 0 ? high : low; i >= 0 && i <= (high < 0 ? low : high); i++)
    turnIntoHeightRow(heights.row(i), s2.row(i), parameterCount, s2.values[i], heights.values[i]);
}

/** Solves at the band's points, and says whether the series through them has converged. */
function fitSeries(lowHz: f64, highHz: f64, width: f64, degree: i32): boolean {
  fillPoints(points, degree);
  for (let j = 0; j < degree; j++) series.hz[j] = lowHz * Math.exp(0.5 * width * (1 + points[j]));
  series.hz[degree] = highHz;
  solveEach(series, 0, degree + 1);
  return hasConverged(series.values, degree) && (!withHeights || hasConverged(seriesHeights.values, degree));
}

function hasConverged(values: List<Complex>, degree: i32): boolean {
  let least = Infinity;
  for (let j = 0; j <= degree; j++) least = Math.min(least, squaredModulus(values[j]));
  return squaredTail(points, degree, values) < INTERPOLATION_TOLERANCE * INTERPOLATION_TOLERANCE * least;
}

/** Two frequencies at a time. An odd one out is done twice. */
function interpolate(from: i32, to: i32, width: f64, degree: i32): void {
  const hz = wanted.hz;
  for (let low = from; low < to; low += 2) {
    const high = low + 1 < to ? low + 1 : low;
    const lnRatios = pair(Math.log(hz[low] / hz[from]), Math.log(hz[high] / hz[from]));
    fillWeights(points, degree, lnRatios * both(2 / width) - both(1), weights);
    mixValues(series, wanted, degree, low, high);
    const lowS2 = wanted.values[low];
    const highS2 = wanted.values[high];
    mixTable(series, wanted, degree, low, setNu(low, lowS2), high, setNu(high, highS2));
    if (!withHeights) continue;
    mixValues(seriesHeights, wantedHeights, degree, low, high);
    mixTable(seriesHeights, wantedHeights, degree, low, pair(1, 0), high, pair(1, 0));
  }
}

function mixValues(from: Table, to: Table, degree: i32, low: i32, high: i32): void {
  let lowValue = both(0);
  let highValue = both(0);
  for (let j = 0; j <= degree; j++) {
    lowValue += both(inLane(weights[j], 0)) * from.values[j];
    highValue += both(inLane(weights[j], 1)) * from.values[j];
  }
  to.values[low] = lowValue;
  to.values[high] = highValue;
}

// prettier-ignore
function mixTable(from: Table, to: Table, degree: i32, low: i32, lowFactor: Complex, high: i32, highFactor: Complex): void {
  mixRows(from.rows, degree + 1, parameterCount, weights, to.row(low), lowFactor, to.row(high), highFactor);
}

/** Sets ν = λ/(√(λ + ¼) + ½), a form that keeps its digits on a small planet. Returns dν/dS² = (ka)²/(2ν + 1), if needed. */
function setNu(i: i32, s2: Complex): Complex {
  const ka2 = ka2At(both(wanted.hz[i]));
  const lambda = ka2 * s2;
  const root = complexRoot(lambda + pair(0.25, 0));
  wanted.values[i] = complexProduct(lambda, reciprocal(root + pair(0.5, 0)));
  return parameterCount === 0 ? both(0) : ka2 * reciprocal(root + root);
}

function turnS2IntoNu(i: i32): void {
  const factor = setNu(i, wanted.values[i]);
  const row = wanted.row(i);
  for (let j = 0; j < parameterCount; j++) row[j] = complexProduct(row[j], factor);
}
