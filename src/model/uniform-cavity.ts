import { Complex } from 'complex.js';
import { wavenumberPerKm } from '../common/constants.js';
import { addScaled } from '../common/numbers.js';
import { fairWeatherFieldVPerM, ionosphericPotentialKv, potentialGradient } from '../physics/circuit.js';
import {
  complexAt,
  guidedWave,
  solveWaves,
  type Dispersion,
  type GuidedWave,
} from '../physics/dispersion.js';
import type { ComplexCurve } from '../physics/fast/curve.js';
import { addThroughChain, NO_PARAMETERS, NodeJacobian, type NodeChain } from '../profile/chain.js';
import { lgSigmaAt, withGeomagnetic, type Profile } from '../profile/nodes.js';
import { Frequencies, type Path, type PlacedCurves, type Planet, type ProfileCavity } from './cavity.js';

/** Adds to a row the derivatives of perRe·Re z + perIm·Im z, for the z at one place of a curve. */
export function addComplex(
  row: Float64Array,
  { rows }: ComplexCurve,
  place: number,
  perRe: number,
  perIm: number,
): void {
  for (let j = 0, at = 2 * place * row.length; j < row.length; j++, at += 2)
    row[j] += perRe * rows[at] + perIm * rows[at + 1];
}

/** The cavity under one profile. It solves for what it is asked, once. */
export class UniformCavity implements ProfileCavity {
  /** ν, and perhaps H_C, at the announced frequencies. */
  private solved: ComplexCurve[] | undefined;
  /** ν and H_C at single frequencies. */
  private readonly singles = new Map<number, ComplexCurve[]>();
  private paths: Map<Path, this> | undefined;
  private nodes: NodeJacobian | undefined;
  private knownPotentialKv: number | undefined;

  /** @param perLnCurrent the derivatives of ln j by the chain's parameters, if j is not fixed */
  constructor(
    readonly profile: Profile,
    readonly planet: Planet,
    private readonly announced: Frequencies = new Frequencies(),
    readonly chain: NodeChain = NO_PARAMETERS,
    private readonly perLnCurrent?: Float64Array,
  ) {}

  lgSigma(heightKm: number): number {
    return lgSigmaAt(this.profile, heightKm);
  }

  nu(frequenciesHz: readonly number[]): Dispersion {
    const nu: Dispersion = { re: [], im: [] };
    for (let i = 0; i < frequenciesHz.length; i++) {
      const place = this.announced.placeOf.get(frequenciesHz[i]);
      const { values } = place === undefined ? this.single(frequenciesHz[i])[0] : this.announcedCurves()[0];
      nu.re.push(values[2 * (place ?? 0)]);
      nu.im.push(values[2 * (place ?? 0) + 1]);
    }
    return nu;
  }

  wave(frequencyHz: number): GuidedWave {
    const curves = this.single(frequencyHz);
    return guidedWave(frequencyHz, complexAt(curves[0], 0), complexAt(curves[1], 0), this.planet.radiusKm);
  }

  curves(frequenciesHz: readonly number[]): PlacedCurves {
    const { placeOf, withHeights } = this.announced;
    const places = frequenciesHz.map((f) => placeOf.get(f) ?? -1);
    return withHeights && !places.includes(-1)
      ? { curves: this.announcedCurves(), places }
      : { curves: this.solve(frequenciesHz, true), places: [...frequenciesHz.keys()] };
  }

  potentialKv(): number {
    return (this.knownPotentialKv ??= ionosphericPotentialKv(this.profile, this.planet.currentPaPerM2));
  }

  groundFieldVPerM(): number {
    return fairWeatherFieldVPerM(this.profile, 0, this.planet.currentPaPerM2);
  }

  along(path: Path): this {
    const profile = withGeomagnetic(this.profile, path.field);
    const cavity =
      this.paths?.get(path) ??
      (new UniformCavity(profile, this.planet, path.announced, this.chain, this.perLnCurrent) as this);
    (this.paths ??= new Map()).set(path, cavity);
    return cavity;
  }

  addLgSigma(row: Float64Array, heightKm: number, weight: number): void {
    (this.nodes ??= new NodeJacobian(this.profile, this.chain)).addLgSigma(row, heightKm, weight);
  }

  addNu(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    const place = this.announced.placeOf.get(frequencyHz);
    addComplex(
      row,
      place === undefined ? this.single(frequencyHz)[0] : this.announcedCurves()[0],
      place ?? 0,
      perRe,
      perIm,
    );
  }

  addElectricHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    addComplex(row, this.single(frequencyHz)[1], 0, perRe, perIm);
  }

  /** H_L = ν(ν + 1)·H_C/(ka)². */
  addMagneticHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    const { nu, electricHeightKm } = this.wave(frequencyHz);
    const weight = new Complex(perRe, -perIm).div((wavenumberPerKm(frequencyHz) * this.planet.radiusKm) ** 2);
    const factors = [nu.mul(2).add(1).mul(electricHeightKm), nu.mul(nu.add(1))].map((z) => z.mul(weight));
    this.single(frequencyHz).forEach((curve, k) => addComplex(row, curve, 0, factors[k].re, -factors[k].im));
  }

  addPotential(row: Float64Array, weight: number): void {
    addThroughChain(row, this.chain, potentialGradient(this.profile, this.planet.currentPaPerM2), weight);
    if (this.perLnCurrent) addScaled(row, this.perLnCurrent, weight * this.potentialKv());
  }

  addGroundField(row: Float64Array, weight: number): void {
    const field = weight * this.groundFieldVPerM();
    this.addLgSigma(row, 0, -Math.LN10 * field);
    if (this.perLnCurrent) addScaled(row, this.perLnCurrent, field);
  }

  private solve(frequenciesHz: readonly number[], withHeights: boolean): ComplexCurve[] {
    return solveWaves(this.profile, frequenciesHz, this.chain, this.planet, withHeights);
  }

  private announcedCurves(): ComplexCurve[] {
    return (this.solved ??= this.solve(this.announced.risingHz, this.announced.withHeights));
  }

  private single(frequencyHz: number): ComplexCurve[] {
    const solved = this.singles.get(frequencyHz) ?? this.solve([frequencyHz], true);
    this.singles.set(frequencyHz, solved);
    return solved;
  }
}
