// The fast solver's hot loops, in AssemblyScript: tools/kernel.js compiles this folder to WebAssembly.
export { setCavity } from './cavity';
export { setChain } from './chain';
export { solveCurve } from './curve';
export { allocate, releaseAll } from './memory';
