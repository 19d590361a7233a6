// The fast solver's hot loops, in AssemblyScript: tools/kernel.js compiles this folder to WebAssembly.
export { setCavity } from './cavity';
export { setChain } from './chain';
export { solveCurve } from './curve';
export { magneticHeightGradient, solveHeights } from './heights';
export { allocate, releaseAll } from './memory';
