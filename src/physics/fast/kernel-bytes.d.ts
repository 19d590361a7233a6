/** The WebAssembly that the build compiles from `kernel/`. */
export const KERNEL_BASE64: string;
