import type { Dispersion, GuidedWave } from '../physics/dispersion.js';
import type { ComplexCurve } from '../physics/fast/curve.js';
import type { PathField } from '../profile/geomagnetic.js';

export interface Planet {
  radiusKm: number;
  currentPaPerM2: number;
}

/** The field along a target's own path, and where the target will ask for ν. A cavity solves each path once. */
export interface Path {
  field: PathField;
  announced: Frequencies;
}

/** What a target can ask of the atmosphere. It does not learn which solver answers. */
export interface Cavity {
  /** lg σ, with σ in S/m, at a height h in km. */
  lgSigma(heightKm: number): number;
  /** ν of the zeroth mode at each frequency f in Hz. It is quickest at those that the target has announced. */
  nu(frequenciesHz: readonly number[]): Dispersion;
  /** ν, H_C and H_L at one frequency f in Hz. */
  wave(frequencyHz: number): GuidedWave;
  /** V_I = jR in kV. */
  potentialKv(): number;
  /** E(0) = j/σ(0) in V/m. */
  groundFieldVPerM(): number;
  /** The same σ under the geomagnetic field of one path. */
  along(path: Path): this;
}

/**
 * A cavity with derivatives. Each method adds to a row, which has an entry for each free parameter, the derivatives of
 * one quantity times a weight. Of a complex quantity z it adds those of perRe·Re z + perIm·Im z.
 */
export interface LinearCavity extends Cavity {
  addLgSigma(row: Float64Array, heightKm: number, weight: number): void;
  addNu(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void;
  addElectricHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void;
  addMagneticHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void;
  addPotential(row: Float64Array, weight: number): void;
  addGroundField(row: Float64Array, weight: number): void;
}

/** ν and then H_C in km, with their derivatives, and the place in them of each frequency that was asked for. */
export interface PlacedCurves {
  curves: ComplexCurve[];
  places: number[];
}

/** The cavity under one profile. */
export interface ProfileCavity extends LinearCavity {
  /** @param frequenciesHz in rising order */
  curves(frequenciesHz: readonly number[]): PlacedCurves;
}

/** The frequencies at which targets will ask a cavity for ν, so that one solve serves them all. */
export class Frequencies {
  readonly risingHz: number[];
  readonly placeOf: Map<number, number>;

  /** @param withHeights H_C is needed there too, for the mean of day and night */
  constructor(
    frequenciesHz: Iterable<number> = [],
    readonly withHeights = false,
  ) {
    this.risingHz = [...new Set(frequenciesHz)].sort((a, b) => a - b);
    this.placeOf = new Map(this.risingHz.map((f, i) => [f, i]));
  }
}
