import type { Runner } from '../../common/tasks.js';
import type { Problem } from '../../inverse/problem.js';
import type { SampleConfig } from '../study-schemas.js';
import type { Diagnostics } from './diagnostics.js';
import type { MetropolisState } from './metropolis/rounds.js';
import type { NutsState } from './nuts/state.js';

/** The draws of one chain. */
export interface Draws {
  draws: number[][];
  lnDensity: number[];
  /** The steps that were accepted or, for NUTS, the sum of each trajectory's mean acceptance. */
  accepted: number;
}

/** A checkpoint. That of NUTS has the key `method`. */
export type SamplerState = MetropolisState | NutsState;

/** What either sampler is given. */
export interface SamplerRun {
  problem: Problem;
  configJson: string;
  /** The values at the minima that hold weight, best first. */
  minima: number[][];
  settings: SampleConfig;
  seed: number;
  runner: Runner;
  save?: (state: SamplerState) => void;
}

/** R-hat and the effective size of lg σ of one profile, at the heights where it varies. */
export interface HeightDiagnostics extends Record<keyof Diagnostics, number[]> {
  height_km: number[];
}

/** What either sampler gives. */
export interface Sampled {
  chains: Draws[];
  converged: boolean;
  /** NUTS is judged on lg σ of each profile, and on the parameters that are no deviates of a curve. */
  diagnostics: { worst: Diagnostics; parameters: Diagnostics[]; heights?: HeightDiagnostics[] };
  facts: {
    /** Absent in results of 0.2.0, which are all from Metropolis-Hastings. */
    method?: 'metropolis' | 'nuts';
    /** Of each chain, in all and while draws were kept. A step of NUTS is one leapfrog step. */
    steps: number;
    kept_steps: number;
    acceptance: number;
    /** Those in which chains started. NUTS also offers jumps to the light ones. */
    minima: number;
    light_minima?: number;
    /** Of NUTS: those of all chains after warm-up, and how many of them diverged. */
    trajectories?: number;
    divergences?: number;
    step_size?: number;
  };
}
