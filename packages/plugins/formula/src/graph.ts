import { OPERATIONS } from "./operations.js";

/** The level that stands for the atom itself. A neighbour's is the number of sums around its own. */
export const CENTRE = -1;

/** One value of a formula. Equal values are one term, so each is computed once. */
export interface Term {
  readonly id: number;
  /**
   * An operation, or: `number`; `bond`, a component of the vector to a neighbour; `table`, a parameter by species;
   * `sum` over neighbours; and `at`, which reads a term of one neighbour at another level.
   */
  readonly kind: string;
  readonly inputs: readonly Term[];
  /** A number's value, a bond's axis, a table's number, or the level of a `sum` or an `at`. */
  readonly detail: number;
  /** The levels whose species a table is read at. */
  readonly levels: readonly number[];
  /** A bit for each level whose neighbour the value depends on. */
  readonly mask: number;
  /** Whether it is a function of one neighbour alone, with no sum in it. Such terms are tabulated before any sum. */
  readonly isOfNeighbour: boolean;
  /** Whether it holds a sum. */
  readonly hasSum: boolean;
  /** Whether it changes as the atoms move. */
  readonly moves: boolean;
}

/** Whole powers up to this are taken by multiplying, which is several times faster. */
const LARGEST_PRODUCT = 64;

/** The terms of one formula. */
export class Graph {
  private readonly known = new Map<string, Term>();

  /** A constant. */
  number(value: number): Term {
    return this.term("number", [], value);
  }

  /** One component of the vector to a neighbour. */
  bond(axis: number, level: number): Term {
    return this.at(this.term("bond", [], axis, [], 1), level);
  }

  /** A parameter that depends on the species of some atoms. */
  table(number: number, levels: readonly number[]): Term {
    const neighbours = new Set(levels.filter((level) => level !== CENTRE));
    const [first = 0] = neighbours;
    if (neighbours.size > 1)
      return this.term(
        "table",
        [],
        number,
        levels,
        [...neighbours].reduce((mask, level) => mask | (1 << level), 0),
      );
    const own = this.term(
      "table",
      [],
      number,
      levels.map((level) => Math.min(level, 0)),
      neighbours.size,
    );
    return neighbours.size > 0 ? this.at(own, first) : own;
  }

  /** The sum of a term over the neighbours of a level, without those of the sums around it. */
  sum(body: Term, level: number): Term {
    return this.term("sum", [body], level, [], (1 << level) - 1);
  }

  /** An operation of some terms. */
  apply(name: string, ...inputs: Term[]): Term {
    const [first, second] = inputs;
    if (inputs.every(({ kind }) => kind === "number")) {
      const code = OPERATIONS[name].value(...inputs.map(({ detail }) => `(${detail})`));
      return this.number(new Function(`return ${code}`)() as number);
    }
    if (
      name === "^" &&
      second.kind === "number" &&
      Number.isInteger(second.detail) &&
      Math.abs(second.detail) <= LARGEST_PRODUCT
    )
      return this.power(first, second.detail);
    const mask = inputs.reduce((bits, input) => bits | input.mask, 0);
    if (mask === 0 || mask & (mask - 1) || inputs.some(({ hasSum }) => hasSum))
      return this.term(name, inputs, 0, [], mask);
    const own = inputs.map((input) => (input.kind === "at" ? input.inputs[0] : input));
    return this.at(this.term(name, own, 0, [], 1), Math.log2(mask));
  }

  private power(base: Term, exponent: number): Term {
    if (exponent < 0) return this.apply("/", this.number(1), this.power(base, -exponent));
    if (exponent < 2) return exponent === 0 ? this.number(1) : base;
    const half = this.power(base, exponent >> 1);
    const square = this.apply("*", half, half);
    return exponent & 1 ? this.apply("*", square, base) : square;
  }

  private at(term: Term, level: number): Term {
    return this.term("at", [term], level, [], 1 << level);
  }

  private term(
    kind: string,
    inputs: readonly Term[],
    detail: number,
    levels: readonly number[] = [],
    mask = 0,
  ): Term {
    const key = [kind, inputs.map(({ id }) => id), detail, levels].join(" ");
    const hasSum = kind === "sum" || inputs.some((input) => input.hasSum);
    const term = this.known.get(key) ?? {
      id: this.known.size,
      kind,
      inputs,
      detail,
      levels,
      mask,
      hasSum,
      isOfNeighbour: mask === 1 && kind !== "at" && !hasSum,
      moves:
        kind === "bond" ||
        (inputs.some(({ moves }) => moves) && !(kind in OPERATIONS && !OPERATIONS[kind].slopes)),
    };
    this.known.set(key, term);
    return term;
  }
}
