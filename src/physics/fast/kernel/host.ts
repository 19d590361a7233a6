import { Failure } from '../failure';

/** The host throws, so this does not return. */
export declare function fail(failure: Failure, value: f64): void;
