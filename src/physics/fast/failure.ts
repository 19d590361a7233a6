/** Why the kernel gave up. It reports one of these with a number, and its host finds the words. */
export enum Failure {
  TOO_MANY_STEPS,
  NO_GUIDED_WAVE,
  MODE_LOST,
  OUT_OF_MEMORY,
}
