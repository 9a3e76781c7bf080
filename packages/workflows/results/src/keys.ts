import {
  QUANTITIES,
  type Estimates,
  type ErrorBudget,
  type Holder,
  type Quantity,
  type Values,
} from "@optatc/core";

/** A matrix, by rows. */
export type Rows = readonly (readonly number[])[];

/** The terms of an error estimate in a result. Their sizes add up to it. */
export type BudgetResult = readonly { readonly name: string; readonly size: number }[];

type SnakeCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : "";
type Keyed<Fields> = { readonly [Name in keyof Fields as SnakeCase<Name>]: Fields[Name] };

/** The key of a quantity that has a value. */
export type QuantityKey<Of extends Holder> = SnakeCase<keyof Values<Of>>;

/** The quantities of a holder and their error estimates, under the library's names in snake case. */
export type QuantityKeys<Of extends Holder> = Keyed<Values<Of, Rows> & Omit<Estimates<Of>, "errorBudget">> & {
  /** For each quantity's key, the terms of its error estimate. */
  readonly error_budget?: Readonly<Record<string, BudgetResult>>;
};

/** A row of the table of quantities, with the names that follow from it. */
export interface NamedQuantity extends Quantity {
  /** Its field in the library. */
  readonly name: string;
  /** Its key in a result. */
  readonly key: string;
  readonly column: string;
  readonly estimate: string | false;
  /** The key of its error estimate. */
  readonly estimateKey?: string;
  /** The name of the row whose estimate it has: its own, unless several quantities share one. */
  readonly owner: string;
}

/** A quantity as one result has it. */
export interface Reading {
  readonly quantity: NamedQuantity;
  /** A row that is only an estimate has none. */
  readonly value?: number | readonly number[] | Rows;
  readonly estimate?: number;
  readonly budget?: BudgetResult;
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** A copy without the keys that do not apply. */
export function defined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== undefined)) as T;
}

function named(rows: Readonly<Record<string, Quantity>>): NamedQuantity[] {
  return Object.entries(rows).map(([name, row]) => {
    const key = snakeCase(name);
    const { estimate = `${name}ErrorEstimate`, column = key } = row;
    const owner = Object.keys(rows).find((other) => estimate === `${other}ErrorEstimate`) ?? name;
    return {
      ...row,
      name,
      key,
      column,
      estimate,
      estimateKey: estimate ? snakeCase(estimate) : undefined,
      owner,
    };
  });
}

const NAMED = Object.fromEntries(Object.entries(QUANTITIES).map(([holder, rows]) => [holder, named(rows)]));

/** The quantities of a holder, in the order of the table. */
export function quantitiesOf(holder: Holder): readonly NamedQuantity[] {
  return NAMED[holder];
}

/** The library's values and estimates under their keys. A tensor keeps `dimension` rows. */
export function quantityKeys<Of extends Holder>(
  holder: Of,
  found: Values<Of> & Estimates<Of>,
  dimension: number,
): QuantityKeys<Of> {
  const fields = found as Readonly<Record<string, unknown>>;
  const keys: Record<string, unknown> = {};
  const budgets: Record<string, ErrorBudget> = {};
  for (const { name, key, shape, inPlane, estimate, estimateKey, owner } of quantitiesOf(holder)) {
    const value = shape === "estimate" ? undefined : fields[name];
    const size = inPlane ? dimension - 1 : dimension;
    keys[key] =
      value && shape === "tensor" ? (value as Rows).slice(0, size).map((row) => row.slice(0, size)) : value;
    if (!estimate || fields[estimate] === undefined) continue;
    if (owner === name) keys[estimateKey as string] = fields[estimate];
    const terms = found.errorBudget?.[owner];
    if (terms && (value !== undefined || shape === "estimate"))
      budgets[key] = terms.map((term) => ({ name: term.name, size: term.size }));
  }
  if (Object.keys(budgets).length > 0) keys.error_budget = budgets;
  return defined(keys) as QuantityKeys<Of>;
}

/** The quantities that part of a result has, in the order of the table. */
export function readingsOf<Of extends Holder>(holder: Of, part: QuantityKeys<Of>): Reading[] {
  const keys = part as unknown as Readonly<Record<string, number | undefined>>;
  return quantitiesOf(holder)
    .map((quantity) => ({
      quantity,
      value: quantity.shape === "estimate" ? undefined : keys[quantity.key],
      estimate: quantity.estimateKey === undefined ? undefined : keys[quantity.estimateKey],
      budget: part.error_budget?.[quantity.key],
    }))
    .filter(
      ({ quantity, value, estimate }) => (quantity.shape === "estimate" ? estimate : value) !== undefined,
    );
}

/** The quantity of a run that has this key, if the run has it. */
export function readingOf(run: QuantityKeys<"run">, key: string): Reading | undefined {
  return readingsOf("run", run).find(({ quantity }) => quantity.key === key);
}

/** The quantities that are shown to people: the main ones by rank, and then the others. */
export function shownReadings<Of extends Holder>(holder: Of, part: QuantityKeys<Of>): Reading[] {
  const all = readingsOf(holder, part);
  const rank = ({ quantity }: Reading): number => quantity.rank ?? Number.MAX_VALUE;
  return all
    .filter(({ quantity: { minor } }) => !minor)
    .filter(({ quantity }) => !all.some((other) => other.quantity.name === quantity.standsInFor))
    .sort((one, other) => rank(one) - rank(other));
}

/** Those of some quantities that have a rank, in that order. */
export function byRank(quantities: readonly NamedQuantity[]): NamedQuantity[] {
  return quantities.filter(({ rank }) => rank).sort(({ rank: one = 0 }, { rank: other = 0 }) => one - other);
}

/** The main quantities that some of these parts of a result have, by rank. */
export function mainQuantities<Of extends Holder>(
  holder: Of,
  parts: readonly QuantityKeys<Of>[],
): NamedQuantity[] {
  const shown = parts.flatMap((part) => shownReadings(holder, part).map(({ quantity }) => quantity.name));
  return byRank(quantitiesOf(holder)).filter(({ name }) => shown.includes(name));
}

/** What a unit of the table is in a result: nothing in reduced units, and a volume has the crystal's dimension. */
export function unitIn(units: { readonly length: string }, unit = "", dimension = 3): string {
  if (units.length === "reduced") return "";
  return unit === "Å³" ? ["Å", "Å²", "Å³"][dimension - 1] : unit;
}
