import { didYouMean } from "@optatc/core";
import { CENTRE, Graph, type Term } from "./graph.js";
import { FUNCTIONS, OPERATIONS } from "./operations.js";
import { FormulaError, type Definition, type Syntax } from "./parse.js";

/** A parameter's value, or the number of its table and of the species that it takes. */
export type Parameter = number | { readonly table: number; readonly rank: number };

/** What a name stands for: a value, or an atom by its level. */
type Meaning = Term | number;
type Names = ReadonlyMap<string, Meaning>;

/** Sums nest this deep, which allows terms of four atoms. */
export const DEEPEST = 3;
const AXES = ["x", "y", "z"];
const GEOMETRY = "r[j], x[j], y[j], z[j], cos[j, k] and r[j, k]";

/** Turns a formula into terms. A definition is expanded where it is used. */
export function termOf(
  { definitions, energy }: { definitions: ReadonlyMap<string, Definition>; energy: Syntax },
  parameters: ReadonlyMap<string, Parameter>,
): Term {
  const graph = new Graph();
  const expanding = new Set<string>();
  const dot = (a: Term[], b: Term[]): Term =>
    a
      .map((entry, axis) => graph.apply("*", entry, b[axis]))
      .reduce((sum, term) => graph.apply("+", sum, term));
  const length = (vector: Term[]): Term => graph.apply("sqrt", dot(vector, vector));
  const bond = (level: number): Term[] => AXES.map((_, axis) => graph.bond(axis, level));
  const unit = (level: number): Term[] => {
    const inverse = graph.apply("/", graph.number(1), length(bond(level)));
    return bond(level).map((entry) => graph.apply("*", entry, inverse));
  };

  function indexed(name: string, levels: number[], line: number): Term {
    const [j, k] = levels;
    const parameter = parameters.get(name);
    if (typeof parameter === "object") {
      if (levels.length === parameter.rank) return graph.table(parameter.table, levels);
      throw new FormulaError(line, `${name} takes ${parameter.rank} atoms, and is given ${levels.length}.`);
    }
    if (levels.length === 1 && j !== CENTRE && name === "r") return length(bond(j));
    if (levels.length === 1 && j !== CENTRE && AXES.includes(name)) return bond(j)[AXES.indexOf(name)];
    if (levels.length === 2 && !levels.includes(CENTRE) && j !== k) {
      if (name === "cos") return dot(unit(j), unit(k));
      if (name === "r") return length(bond(j).map((entry, axis) => graph.apply("-", entry, bond(k)[axis])));
    }
    throw new FormulaError(
      line,
      `${name}[…] is no parameter by species, and none of ${GEOMETRY} for neighbours j and k.`,
    );
  }

  function expand(name: string, inputs: Meaning[], line: number, depth: number): Term {
    const definition = definitions.get(name) as Definition;
    if (inputs.length !== definition.inputs.length)
      throw new FormulaError(
        line,
        `${name} takes ${definition.inputs.length} inputs, and is given ${inputs.length}.`,
      );
    if (expanding.has(name)) throw new FormulaError(line, `${name} is defined by itself.`);
    expanding.add(name);
    const names = new Map(definition.inputs.map((input, k) => [input, inputs[k]]));
    // What is told of no neighbour belongs to the atom, so its sums leave none out.
    const isOfAtom = inputs.every((input) =>
      typeof input === "number" ? input === CENTRE : input.mask === 0,
    );
    const term = value(definition.body, names, isOfAtom ? 0 : depth);
    expanding.delete(name);
    return term;
  }

  function called(name: string, inputs: readonly Syntax[], line: number, names: Names, depth: number): Term {
    if (definitions.has(name))
      return expand(
        name,
        inputs.map((input) => meaning(input, names, depth)),
        line,
        depth,
      );
    if (name === "sum") {
      const [index, body] = inputs;
      if (inputs.length !== 2 || index.kind !== "name")
        throw new FormulaError(line, "a sum is written sum(j, term).");
      if (depth === DEEPEST) throw new FormulaError(line, `sums nest at most ${DEEPEST} deep.`);
      return graph.sum(value(body, new Map([...names, [index.name, depth]]), depth + 1), depth);
    }
    if (!Object.hasOwn(OPERATIONS, name)) {
      const known = [...definitions.keys(), "sum", ...Object.keys(FUNCTIONS)];
      throw new FormulaError(
        line,
        `the function ${name} is not known. ${didYouMean(name, known) || `There are ${known.join(", ")}.`}`,
      );
    }
    const count = OPERATIONS[name].value.length;
    if (inputs.length !== count)
      throw new FormulaError(line, `${name} takes ${count} inputs, and is given ${inputs.length}.`);
    return graph.apply(name, ...inputs.map((input) => value(input, names, depth)));
  }

  function meaning(syntax: Syntax, names: Names, depth: number): Meaning {
    if (syntax.kind === "number") return graph.number(syntax.value);
    const { name, line } = syntax;
    if (syntax.kind === "call") return called(name, syntax.inputs, line, names, depth);
    if (syntax.kind === "index") {
      const levels = syntax.inputs.map((input) => meaning(input, names, depth));
      if (levels.every((level) => typeof level === "number")) return indexed(name, levels, line);
      throw new FormulaError(line, `${name}[…] takes atoms: i, or the neighbour of a sum.`);
    }
    if (names.has(name)) return names.get(name) as Meaning;
    if (definitions.has(name)) return expand(name, [], line, depth);
    const parameter = parameters.get(name) ?? (name === "pi" ? Math.PI : undefined);
    if (typeof parameter === "number") return graph.number(parameter);
    if (parameter)
      throw new FormulaError(
        line,
        `${name} depends on the species. Give its atoms, as in ${name}[${"ijk".slice(0, parameter.rank).split("").join(", ")}].`,
      );
    if (name === "i") return CENTRE;
    const cure = didYouMean(name, [...names.keys(), ...definitions.keys(), ...parameters.keys()]);
    throw new FormulaError(
      line,
      `${name} is not known. ${cure || `Add it to the parameters, or use ${GEOMETRY} in a sum.`}`,
    );
  }

  function value(syntax: Syntax, names: Names, depth: number): Term {
    const found = meaning(syntax, names, depth);
    if (typeof found !== "number") return found;
    throw new FormulaError(
      syntax.line,
      "an atom stands where a number should. Its distance is written as in r[j].",
    );
  }

  return value(energy, new Map(), 0);
}
