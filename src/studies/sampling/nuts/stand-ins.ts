import { EigenvalueDecomposition, Matrix, pseudoInverse } from 'ml-matrix';
import { dot } from '../../../common/numbers.js';
import { Problem, type ProblemTarget } from '../../../inverse/problem.js';
import { priorSpread } from '../../../model/priors.js';

// A step along the sheet needs exact, smooth derivatives of the lift. So for the lift alone, a rough target is replaced
// by fixed combinations of ν that respond as it does at the best fit. The posterior stays the same.

const ANCHORS = 8;
/** Changes of ν this much smaller than the greatest that the priors allow are left out. */
const LEAST_RESPONSE = 1e-4;

/** Each value is a row of weights times Re ν and Im ν, which alternate, at these frequencies. */
function combinationsOfNu(
  target: ProblemTarget,
  frequenciesHz: number[],
  weights: number[][],
): ProblemTarget {
  const ones = weights.map(() => 1);
  return {
    ...target,
    whiten: undefined,
    residual: undefined,
    observed: ones,
    error: ones,
    weight: ones,
    frequenciesHz,
    predict(cavity) {
      const { re, im } = cavity.nu(frequenciesHz);
      const parts = re.flatMap((part, i) => [part, im[i]]);
      return weights.map((row) => dot(row, parts));
    },
    derivative: (cavity, rows) =>
      weights.forEach((row, k) =>
        frequenciesHz.forEach((f, i) => cavity.addNu(rows[k], f, row[2 * i], row[2 * i + 1])),
      ),
  };
}

function standIn(
  { model, parameters }: Problem,
  target: ProblemTarget,
  values: readonly number[],
): ProblemTarget {
  const all = target.frequenciesHz;
  const anchorsHz = [
    ...new Set(
      Array.from({ length: ANCHORS }, (_, i) => all[Math.round((i * (all.length - 1)) / (ANCHORS - 1))]),
    ),
  ];
  const spreads = parameters.map((parameter, j) => priorSpread(parameter, values[j]));
  const responseOf = (one: ProblemTarget): Matrix =>
    new Matrix(new Problem(model, [one]).dataJacobian(values)).mulRowVector(spreads);
  const ofNu = responseOf(combinationsOfNu(target, anchorsHz, Matrix.eye(2 * anchorsHz.length).to2DArray()));
  const perNu = responseOf(target).mmul(
    pseudoInverse(ofNu, LEAST_RESPONSE / Math.max(ofNu.rows, ofNu.columns)),
  );
  // The same lengths, from no more rows than there are columns.
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(perNu.transpose().mmul(perNu), {
    assumeSymmetric: true,
  });
  const weights = realEigenvalues.map((square, k) =>
    eigenvectorMatrix.getColumn(k).map((entry) => Math.sqrt(Math.abs(square)) * entry),
  );
  return combinationsOfNu(target, anchorsHz, weights);
}

/** The problem whose residuals lift the points: the given one, unless it has a rough target. */
export function liftingProblem(problem: Problem, bestValues: readonly number[]): Problem {
  const { model, targets } = problem;
  if (!targets.some(({ rough }) => rough)) return problem;
  return new Problem(
    model,
    targets.map((target) => (target.rough ? standIn(problem, target, bestValues) : target)),
  );
}
