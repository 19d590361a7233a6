import { SolveError } from '../../common/errors.js';
import { clamp, significant } from '../../common/numbers.js';
import type { Profile } from '../../profile/nodes.js';
import { wavenumberPerKm } from '../../common/constants.js';
import { Mesh } from './mesh.js';
import { FAST_SOLVER } from './settings.js';
import { Sweep } from './sweep.js';

const PREDICTOR_POINTS = 5;
/** Roots closer than this in ln f would feed the predictor rounding noise. */
const PREDICTOR_SPACING = 0.01;
/** A root is trusted if it lies within this fraction of the distance to any other mode. */
const SAFE_FRACTION = 0.1;
const ROUNDING = 1e-13;
const LOWEST_ANCHOR_HZ = 1e-12;
const SHORTEST_STRIDE = 1e-7;
/** |S²| on Earth stays below this, so one mesh serves. */
const USUAL_MAX_S2 = 4;

/**
 * Follows the zeroth mode up in frequency from where it is the only root nearby.
 * It tracks S² = λ/(ka)², which changes slowly. The buffers are reused; no result outlives `begin`.
 */
export class ZerothMode {
  readonly mesh = new Mesh();
  readonly sweep = new Sweep();
  /** A copy, so that the compiled loops meet one kind of array whatever the caller's are. */
  readonly profile = { heightsKm: [NaN], lgSigma: [NaN] };
  s2Re = NaN;
  s2Im = NaN;

  private radiusKm = NaN;
  private highestHz = NaN;
  private reachedHz = NaN;
  private nonlinearity = NaN;
  /** The latest roots, newest first, as Newton's divided differences in ln f. */
  private known = 0;
  private readonly knownLnF = new Float64Array(PREDICTOR_POINTS);
  private readonly differencesRe = new Float64Array(PREDICTOR_POINTS);
  private readonly differencesIm = new Float64Array(PREDICTOR_POINTS);

  begin(profile: Profile, radiusKm: number, highestHz: number): void {
    const { heightsKm, lgSigma } = this.profile;
    if (heightsKm.length > profile.heightsKm.length)
      heightsKm.length = lgSigma.length = profile.heightsKm.length;
    for (let i = 0; i < profile.heightsKm.length; i++) {
      heightsKm[i] = profile.heightsKm[i];
      lgSigma[i] = profile.lgSigma[i];
    }
    this.radiusKm = radiusKm;
    this.highestHz = highestHz;
    this.reachedHz = Infinity;
    this.mesh.highHz = 0;
  }

  /** Leaves the root at this frequency in `s2Re`, `s2Im` and `sweep`. Rising order is fastest. */
  solve(frequencyHz: number): void {
    if (frequencyHz < this.reachedHz) this.anchor(Math.min(frequencyHz, FAST_SOLVER.anchorHz));
    let caution = 1;
    while (this.reachedHz < frequencyHz) {
      const stride = caution * clamp(0.5 / this.nonlinearity, 0.03, 0.7);
      if (stride < SHORTEST_STRIDE) {
        throw new SolveError(
          `The zeroth mode cannot be followed above ${significant(this.reachedHz)} Hz: it merges with another mode or no longer reaches the ground.`,
        );
      }
      const { s2Re, s2Im } = this;
      const followed = this.follow(Math.min(frequencyHz, this.reachedHz * (1 + stride)));
      if (!followed) this.restartFrom(s2Re, s2Im);
      caution = followed ? Math.min(1, 2 * caution) : caution / 4;
    }
  }

  private anchor(firstTryHz: number): void {
    for (let frequencyHz = firstTryHz; frequencyHz > LOWEST_ANCHOR_HZ; frequencyHz /= 4) {
      this.s2Re = 2;
      this.s2Im = -0.5;
      if (this.converge(frequencyHz) && this.sweep.nonlinearity < SAFE_FRACTION) {
        this.known = 0;
        this.accept(frequencyHz, Math.log(frequencyHz));
        return;
      }
    }
    throw new SolveError(
      'The profile guides no wave along the ground at any frequency: its air is too conductive.',
    );
  }

  private follow(frequencyHz: number): boolean {
    const lnF = Math.log(frequencyHz);
    let guessRe = 0;
    let guessIm = 0;
    for (let i = this.known - 1; i >= 0; i--) {
      guessRe = this.differencesRe[i] + (lnF - this.knownLnF[i]) * guessRe;
      guessIm = this.differencesIm[i] + (lnF - this.knownLnF[i]) * guessIm;
    }
    this.s2Re = guessRe;
    this.s2Im = guessIm;
    if (!this.converge(frequencyHz)) return false;
    const miss = Math.sqrt(
      ((this.s2Re - guessRe) ** 2 + (this.s2Im - guessIm) ** 2) / (this.s2Re ** 2 + this.s2Im ** 2),
    );
    if (miss * Math.max(this.nonlinearity, this.sweep.nonlinearity) > SAFE_FRACTION) return false;
    this.accept(frequencyHz, lnF);
    return true;
  }

  /** After a refusal the older roots mislead: only from the last one does a guess get better as the stride shrinks. */
  private restartFrom(s2Re: number, s2Im: number): void {
    this.known = 1;
    this.knownLnF[0] = Math.log(this.reachedHz);
    this.differencesRe[0] = this.s2Re = s2Re;
    this.differencesIm[0] = this.s2Im = s2Im;
  }

  private accept(frequencyHz: number, lnF: number): void {
    this.reachedHz = frequencyHz;
    this.nonlinearity = this.sweep.nonlinearity;
    const { knownLnF, differencesRe, differencesIm } = this;
    if (this.known > 0 && (lnF - knownLnF[0]) * Math.max(1, this.nonlinearity) < PREDICTOR_SPACING) return;
    this.known = Math.min(this.known + 1, PREDICTOR_POINTS);
    let x = lnF;
    let re = this.s2Re;
    let im = this.s2Im;
    for (let i = 0; i < this.known; i++) {
      const olderX = knownLnF[i];
      const nextRe = (re - differencesRe[i]) / (lnF - olderX);
      const nextIm = (im - differencesIm[i]) / (lnF - olderX);
      knownLnF[i] = x;
      differencesRe[i] = re;
      differencesIm[i] = im;
      x = olderX;
      re = nextRe;
      im = nextIm;
    }
  }

  /** Newton's method from the current S². */
  private converge(frequencyHz: number): boolean {
    const { sweep } = this;
    const ka2 = (wavenumberPerKm(frequencyHz) * this.radiusKm) ** 2;
    sweep.frequencyHz = frequencyHz;
    sweep.lambdaRe = ka2 * this.s2Re;
    sweep.lambdaIm = ka2 * this.s2Im;
    this.fitMesh(frequencyHz);
    for (let pass = 0; pass < FAST_SOLVER.maxNewtonPasses; pass++) {
      sweep.run(this.mesh);
      const { correction, nonlinearity } = sweep;
      if (!Number.isFinite(correction + nonlinearity)) return false;
      // The next correction has a quadratic part, and a linear one from the rough N of the sweep.
      const next = correction * nonlinearity * (correction + 0.02);
      if (next > FAST_SOLVER.rootTolerance && correction > ROUNDING) continue;
      this.s2Re = sweep.lambdaRe / ka2;
      this.s2Im = sweep.lambdaIm / ka2;
      if (!this.fitMesh(frequencyHz)) return true;
    }
    return false;
  }

  /** Builds a new mesh unless the present one suits this frequency and S². Says whether it did. */
  private fitMesh(frequencyHz: number): boolean {
    const { mesh } = this;
    const s2 = Math.sqrt(this.s2Re ** 2 + this.s2Im ** 2);
    if (frequencyHz >= mesh.lowHz && frequencyHz <= mesh.highHz && s2 <= mesh.maxS2) return false;
    // A large S² (lossy air, a leaky top) falls with frequency, so its mesh would be wasteful over a wide band.
    const usual = s2 <= USUAL_MAX_S2;
    const highHz = Math.min(this.highestHz, frequencyHz * (usual ? FAST_SOLVER.meshBandRatio : 2));
    mesh.build(this.profile, this.radiusKm, frequencyHz, highHz, usual ? USUAL_MAX_S2 : 1.5 * s2);
    return true;
  }
}
