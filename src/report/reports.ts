import type { FitResult } from '../inverse/result.js';
import type { CompareResult } from '../studies/compare.js';
import type { ReproduceResult } from '../studies/reproduce.js';
import { compareReport } from './compare-report.js';
import type { Report } from './content.js';
import { fitReport } from './fit-report.js';
import { reproduceReport } from './reproduce-report.js';

export type AnyResult = FitResult | CompareResult | ReproduceResult;

/** The report of a stored result. It computes no physics. */
export function reportOf(result: AnyResult): Report {
  switch (result.command) {
    case 'fit':
      return fitReport(result);
    case 'compare':
      return compareReport(result);
    case 'reproduce':
      return reproduceReport(result);
  }
}
