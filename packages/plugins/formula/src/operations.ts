/** An operation of a formula, as JavaScript in the texts of its inputs. */
export interface Operation {
  /** Its value. The number of its parameters is that of the operation's inputs. */
  value(...inputs: string[]): string;
  /** Its derivative by each input, given its value `y`. Absent where it has none. */
  slopes?(y: string, ...inputs: string[]): (string | undefined)[];
}

const math = (name: string, slope: (y: string, x: string) => string): Operation => ({
  value: (x) => `Math.${name}(${x})`,
  slopes: (y, x) => [slope(y, x)],
});

const comparison = (symbol: string): Operation => ({ value: (a, b) => `(${a} ${symbol} ${b} ? 1 : 0)` });

const extreme = (symbol: string): Operation => ({
  value: (a, b) => `(${a} ${symbol} ${b} ? ${a} : ${b})`,
  slopes: (_, a, b) => [`(${a} ${symbol} ${b} ? 1 : 0)`, `(${a} ${symbol} ${b} ? 0 : 1)`],
});

/** The functions that a formula may call by name. */
export const FUNCTIONS: Readonly<Record<string, Operation>> = {
  exp: math("exp", (y) => y),
  log: math("log", (_, x) => `1 / ${x}`),
  sqrt: math("sqrt", (y) => `0.5 / ${y}`),
  sin: math("sin", (_, x) => `Math.cos(${x})`),
  cos: math("cos", (_, x) => `-Math.sin(${x})`),
  tan: math("tan", (y) => `1 + ${y} * ${y}`),
  tanh: math("tanh", (y) => `1 - ${y} * ${y}`),
  acos: math("acos", (_, x) => `-1 / Math.sqrt(1 - ${x} * ${x})`),
  atan: math("atan", (_, x) => `1 / (1 + ${x} * ${x})`),
  abs: math("abs", (_, x) => `Math.sign(${x})`),
  min: extreme("<"),
  max: extreme(">"),
};

/** Those and the operators. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  ...FUNCTIONS,
  neg: { value: (x) => `-${x}`, slopes: () => ["-1"] },
  "+": { value: (a, b) => `${a} + ${b}`, slopes: () => ["1", "1"] },
  "-": { value: (a, b) => `${a} - ${b}`, slopes: () => ["1", "-1"] },
  "*": { value: (a, b) => `${a} * ${b}`, slopes: (_, a, b) => [b, a] },
  "/": { value: (a, b) => `${a} / ${b}`, slopes: (y, _, b) => [`1 / ${b}`, `-${y} / ${b}`] },
  // A base of zero is a sum whose terms have all faded, and they no longer move it.
  "^": {
    value: (a, b) => `${a} ** ${b}`,
    slopes: (y, a, b) => [
      `(${a} === 0 ? +(${b} === 1) : ${b} * ${y} / ${a})`,
      `(${a} === 0 ? 0 : ${y} * Math.log(${a}))`,
    ],
  },
  "?": {
    value: (c, a, b) => `(${c} !== 0 ? ${a} : ${b})`,
    slopes: (_, c) => [undefined, `(${c} !== 0 ? 1 : 0)`, `(${c} !== 0 ? 0 : 1)`],
  },
  ...Object.fromEntries(["<", ">", "<=", ">=", "=="].map((symbol) => [symbol, comparison(symbol)])),
};
