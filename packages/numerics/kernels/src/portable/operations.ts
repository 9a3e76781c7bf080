// The WebAssembly instructions that are plain expressions, by opcode. An i32 is a signed number, an i64 a BigInt, and
// a v128 two doubles. In an expression, A and B are the operands, and A2 and B2 the upper halves of vectors.

/** The opcodes after the prefix 0xfc count from here. */
export const EXTENDED = 0xfc00;
/** The opcodes after the prefix 0xfd count from here. */
export const SIMD = 0xfd00;

const from = <T>(first: number, items: readonly T[]): [number, T][] =>
  items.map((item, k) => [first + k, item]);
const tests = (operators: string): string[] => operators.split(" ").map((operator) => `+(A ${operator} B)`);
const ordered = ["<", ">", "<=", ">="].flatMap((operator) => [
  `+(A ${operator} B)`,
  `+(A >>> 0 ${operator} B >>> 0)`,
]);
const ARITHMETIC = ["A + B", "A - B", "A * B", "A / B", "Math.min(A, B)", "Math.max(A, B)"];
const upper = (expression: string): string => expression.replace(/\b[AB]\b/g, "$&2");
const lanes = (expression: string): string[] => [expression, upper(expression)];
/** An operation on the 32-bit integers a and b, in every lane. */
const words = (expression: string): string[] => lanes(`onWords(A, B, (a, b) => ${expression})`);

/** The result of each instruction: one expression, or two for a vector. */
export const OPERATIONS: ReadonlyMap<number, string | string[]> = new Map<number, string | string[]>([
  ...from(0x45, ["+(A === 0)", ...tests("=== !=="), ...ordered]),
  ...from(0x61, tests("=== !== < > <= >=")),
  [0x67, "Math.clz32(A)"],
  ...from(0x6a, [
    "(A + B) | 0",
    "(A - B) | 0",
    "Math.imul(A, B)",
    "(A / B) | 0",
    "((A >>> 0) / (B >>> 0)) | 0",
  ]),
  ...from(0x6f, [
    "(A % B) | 0",
    "((A >>> 0) % (B >>> 0)) | 0",
    "A & B",
    "A | B",
    "A ^ B",
    "A << B",
    "A >> B",
    "(A >>> B) | 0",
  ]),
  ...from(
    0x7c,
    ["+", "-", "*", "/"].map((operator) => `BigInt.asIntN(64, A ${operator} B)`),
  ),
  ...from(0x99, ["Math.abs(A)", "-A", "Math.ceil(A)", "Math.floor(A)", "Math.trunc(A)"]),
  ...from(0x9f, ["Math.sqrt(A)", ...ARITHMETIC]),
  [0xa7, "Number(BigInt.asIntN(32, A))"],
  ...from(0xac, ["BigInt(A)", "BigInt(A >>> 0)"]),
  ...from(0xb7, ["A", "A >>> 0"]),
  ...from(EXTENDED + 2, [
    "Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, A)) | 0",
    "Math.max(0, Math.min(2 ** 32 - 1, A)) | 0",
  ]),
  [SIMD + 0x11, ["twice(A)", "twice(A)"]],
  [SIMD + 0x14, ["A", "A"]],
  [SIMD + 0x3a, words("-(a >>> 0 < b >>> 0)")],
  ...from(
    SIMD + 0x47,
    ["===", "!==", "<", ">", "<=", ">="].map((operator) => lanes(`twice(-(A ${operator} B))`)),
  ),
  ...from(SIMD + 0x4e, ["a & b", "a & ~b", "a | b", "a ^ b"].map(words)),
  [SIMD + 0x53, "+!(Object.is(A, 0) && Object.is(A2, 0))"],
  [SIMD + 0xae, words("a + b")],
  [SIMD + 0xb1, words("a - b")],
  ...from(SIMD + 0xec, ["Math.abs(A)", "-A"].map(lanes)),
  ...from(SIMD + 0xef, ["Math.sqrt(A)", ...ARITHMETIC, "B < A ? B : A", "A < B ? B : A"].map(lanes)),
]);

/** What each load gives, from the address P. */
export const LOADS: ReadonlyMap<number, string | string[]> = new Map<number, string | string[]>([
  [0x28, "view.getInt32(P, true)"],
  [0x2b, "view.getFloat64(P, true)"],
  [0x2d, "view.getUint8(P)"],
  [SIMD + 0x00, ["view.getFloat64(P, true)", "view.getFloat64(P + 8, true)"]],
  [SIMD + 0x0a, ["view.getFloat64(P, true)", "view.getFloat64(P, true)"]],
  [SIMD + 0x5d, ["view.getFloat64(P, true)", "0"]],
]);

/** How each store writes B at the address P. */
export const STORES: ReadonlyMap<number, string> = new Map([
  [0x36, "view.setInt32(P, B, true)"],
  [0x39, "view.setFloat64(P, B, true)"],
  [0x3a, "view.setUint8(P, B)"],
  [SIMD + 0x0b, "view.setFloat64(P, B, true); view.setFloat64(P + 8, B2, true)"],
]);

/** What those expressions call, given the memory's `buffer`. */
export const PRELUDE = `"use strict";
const view = new DataView(buffer), bytes = new Uint8Array(buffer);
const doubles = new Float64Array(4), words = new Int32Array(doubles.buffer), octets = new Uint8Array(doubles.buffer);
let high = 0;
function twice(word) { words[0] = words[1] = word; return doubles[0]; }
function onWords(a, b, f) {
  doubles[0] = a; doubles[1] = b;
  words[0] = f(words[0], words[2]); words[1] = f(words[1], words[3]);
  return doubles[0];
}
function shuffle(sources, picks) { doubles.set(sources); octets.set(picks.map((k) => octets[k])); return doubles[0]; }
`;
