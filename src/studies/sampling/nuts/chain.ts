import { SolveError } from '../../../common/errors.js';
import { mean, sum } from '../../../common/numbers.js';
import { Random } from '../../../common/random.js';
import type { Task } from '../../../common/tasks.js';
import { problemFromJson } from '../../../inverse/search/starts.js';
import type { Draws } from '../draws.js';
import { choose, type Component } from '../mixture.js';
import { lnPriors } from '../posterior.js';
import { hop } from './minima.js';
import { PosteriorSheet } from './sheet.js';
import { Stepper } from './step.js';
import { addStep, emptySums, type TiltSums } from './tilt.js';
import { isImpassable, transition, type Visit } from './trajectory.js';

/** See `Transition`. A lower one makes chains linger where the sheet bends most. */
const WANTED_ACCURACY = 0.8;
/** Each trajectory takes a step up to this many times shorter than the tuned one, so that some can pass the sharper bends. */
const STEP_RANGE = 3;
/** Even on a flat sheet, a leapfrog step is unstable at twice this. */
const LONGEST_STEP = 1;
const MOST_STEPS = 256;
const MOST_WARM_UP_STEPS = 32;

export interface Tuning {
  stepSize: number;
  /** A trajectory goes on for about this time, even if it turns back sooner. */
  leastTime: number;
  /** See `Stepper`. */
  tilt: number[];
  /** A power of two, which may be below 1. */
  drawsPerTrajectory: number;
}

export interface NutsJob extends Tuning {
  configJson: string;
  /** The Laplace approximation at each minimum. */
  minima: Component[];
  start: number[];
  /** How many the chain has made since warm-up, and how many it is to add. */
  done: number;
  trajectories: number;
  warmUp: boolean;
  randomKeys: number[];
}

export interface NutsDraws extends Draws {
  /** Where the chain stands, in the unbounded coordinates. */
  at: number[];
  /** One for each step. */
  gradients: number;
  divergences: number;
  /** What warm-up has learnt. */
  stepSize: number;
  tiltSums: TiltSums;
}

/** Several draws from one trajectory tell more than one, and cost no solve (Nishimura and Dunson, 2020). */
function drawnFrom(visits: readonly Visit[], count: number, random: Random): Visit[] {
  const most = Math.max(...visits.map(({ lnWeight }) => lnWeight));
  const weights = visits.map(({ lnWeight }) => Math.exp(lnWeight - most));
  const total = sum(weights);
  const shares = weights.map((weight) => weight / total);
  return Array.from({ length: count }, () => visits[choose(shares, random)]);
}

export const nutsTask: Task<NutsJob, NutsDraws> = {
  name: 'nuts',
  run(job) {
    const { minima, warmUp, trajectories } = job;
    const { problem } = problemFromJson(job.configJson);
    const sheet = new PosteriorSheet(problem, minima[0].mean);
    const stepper = new Stepper(sheet, Float64Array.from(job.tilt));
    const random = new Random(...job.randomKeys);
    const out: NutsDraws = {
      at: job.start,
      draws: [],
      lnDensity: [],
      accepted: 0,
      gradients: 0,
      divergences: 0,
      stepSize: job.stepSize,
      tiltSums: emptySums(warmUp ? job.start.length : 0),
    };
    const lnSteps = [Math.log(job.stepSize)];
    let place = sheet.placeAt(Float64Array.from(job.start));
    if (!place) throw new SolveError('The posterior is zero where a chain starts.');
    for (let k = 0; k < trajectories; k++) {
      if (minima.length > 1) place = hop(sheet, minima, place, random);
      const tuned = warmUp ? Math.exp(lnSteps[k]) : job.stepSize;
      const lengths = {
        stepSize: tuned * STEP_RANGE ** -(random.uniform() ** 2),
        // A trajectory has a power of two of steps. The chance evens out the jumps between them.
        leastSteps: (job.leastTime / tuned) * 2 ** -random.uniform(),
        mostSteps: warmUp ? MOST_WARM_UP_STEPS : MOST_STEPS,
      };
      const made = transition(
        stepper,
        place,
        lengths,
        random,
        warmUp ? addStep.bind(null, out.tiltSums) : undefined,
      );
      place = made.place;
      out.accepted += made.acceptance;
      out.gradients += made.steps;
      if (warmUp) {
        // Stochastic approximation, after Robbins and Monro.
        const change = (made.accuracy - WANTED_ACCURACY) / Math.sqrt(4 + k);
        lnSteps.push(Math.min(Math.log(LONGEST_STEP), lnSteps[k] + change));
      } else {
        const { failed } = made;
        if (failed && isImpassable(stepper, failed, tuned / STEP_RANGE)) out.divergences++;
        const [had, has] = [k, k + 1].map((count) => Math.floor((job.done + count) * job.drawsPerTrajectory));
        for (const { point, chi2 } of drawnFrom(made.visits, has - had, random)) {
          const values = sheet.coordinates.toValues(point);
          out.draws.push(values);
          out.lnDensity.push(lnPriors(problem.parameters, values) - chi2 / 2);
        }
      }
    }
    return { ...out, at: [...place.point], stepSize: Math.exp(mean(lnSteps.slice(trajectories >> 1))) };
  },
};
