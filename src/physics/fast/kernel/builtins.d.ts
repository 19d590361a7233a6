// What the kernel uses of AssemblyScript, for editors and the linter. Its own declarations forbid arithmetic on v128.

type i32 = number;
type u64 = number;
type usize = number;
type f64 = number;
type v128 = number;

declare function i32(value: number): i32;
declare function u64(value: number): u64;
declare function usize(value: number): usize;
declare function f64(value: number): f64;
declare const f64x2: {
  (first: f64, second: f64): v128;
  splat(value: f64): v128;
  extract_lane(values: v128, lane: i32): f64;
  shuffle(a: v128, b: v128, first: i32, second: i32): v128;
} & Record<'add' | 'sub' | 'mul' | 'div', (a: v128, b: v128) => v128> &
  Record<'neg' | 'abs' | 'sqrt', (values: v128) => v128>;

declare const v128: { load64_splat(address: usize): v128 };

declare const __heap_base: usize;
declare const memory: {
  size(): i32;
  grow(pages: i32): i32;
  fill(start: usize, byte: i32, bytes: usize): void;
  data(bytes: usize, alignment: i32): usize;
};
declare function load<T>(address: usize): T;
declare function store<T>(address: usize, value: NoInfer<T> | T): void;
declare function changetype<T>(value: unknown): T;
declare function sizeof<T>(unused?: T): usize;
declare function offsetof<T>(unused?: T): usize;

declare const final: ClassDecorator;
declare const unmanaged: ClassDecorator;
declare const inline: MethodDecorator;
declare const operator: ((token: string) => MethodDecorator) & { prefix(token: string): MethodDecorator };
