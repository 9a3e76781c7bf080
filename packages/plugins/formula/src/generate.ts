import type { SitePotential } from "@optatc/core";
import { CENTRE, type Term } from "./graph.js";
import { OPERATIONS } from "./operations.js";

/** A loop over neighbours, or the whole function, with the terms that are computed in it. */
interface Loop {
  readonly number: number;
  /** The level of its neighbour. The whole function has that of the centre. */
  readonly level: number;
  readonly outer?: Loop;
  readonly steps: Step[];
  readonly known: Map<Term, Step>;
}

/** A term in one loop. Its value is the variable `v` + `name`, the energy's derivative by it `d` + `name`, and its store `s` + `name`. */
interface Step {
  readonly term: Term;
  readonly name: string;
  readonly loop: Loop;
  readonly inputs: readonly Step[];
  /** The loop of a sum. */
  readonly inner?: Loop;
}

/** Puts each term in the outermost loop that can compute it. Those of one neighbour get a loop of their own, before any sum. */
function schedule(energy: Term): { loops: Loop[]; result: Step } {
  const loops: Loop[] = [];
  const open = (level: number, outer?: Loop): Loop => {
    loops.push({ number: loops.length, level, outer, steps: [], known: new Map() });
    return loops[loops.length - 1];
  };
  const whole = open(CENTRE);
  const neighbours = open(0, whole);
  const place = (term: Term, within: Loop): Step => {
    let loop = term.isOfNeighbour ? neighbours : within;
    while (loop.outer && term.mask >> loop.level === 0) loop = loop.outer;
    const known = loop.known.get(term);
    if (known) return known;
    const inner = term.kind === "sum" ? open(term.detail, loop) : undefined;
    const inputs = term.inputs.map((input) => place(input, inner ?? loop));
    const step = { term, name: `${loop.number}_${term.id}`, loop, inputs, inner };
    loop.known.set(term, step);
    loop.steps.push(step);
    return step;
  };
  return { result: place(energy, whole), loops };
}

const valueOf = ({ term, name }: Step): string => (term.kind === "number" ? `(${term.detail})` : `v${name}`);

/** The place of a loop's present turn in its stores. */
const placeIn = (level: number): string => (level === 0 ? "j0" : `(${placeIn(level - 1)} * n + j${level})`);

/** A loop's header. It leaves out the neighbours of the loops around it. */
function over({ level }: Loop, lines: readonly string[]): string {
  const others = Array.from({ length: level }, (_, outer) => `if (j${level} === j${outer}) continue;`);
  return [`for (let j${level} = 0; j${level} < n; j${level}++) {`, ...others, ...lines, "}"].join("\n");
}

function expressionOf(step: Step, speciesCount: number): string {
  const { kind, detail, levels } = step.term;
  if (kind === "bond") return `bonds[3 * j0 + ${detail}]`;
  if (kind === "at") return `s${step.inputs[0].name}[j${detail}]`;
  if (kind !== "table") return OPERATIONS[kind].value(...step.inputs.map(valueOf));
  const species = levels.map((level) => (level === CENTRE ? "species" : `neighbourSpecies[j${level}]`));
  return `tables[${detail}][${species.reduce((place, own) => `(${place}) * ${speciesCount} + ${own}`)}]`;
}

/** The code that hands the energy's derivative by a step on to its inputs. */
function backward(step: Step, loopBack: (loop: Loop, seed: string) => string): string {
  const { term, name, inputs, inner } = step;
  const own = `d${name}`;
  if (term.kind === "bond") return `gradient[3 * j0 + ${term.detail}] += ${own};`;
  if (term.kind === "at") return `a${inputs[0].name}[j${term.detail}] += ${own};`;
  if (inner) return `if (${own} !== 0) ${loopBack(inner, `d${inputs[0].name} += ${own};`)}`;
  const slopes = OPERATIONS[term.kind].slopes?.(valueOf(step), ...inputs.map(valueOf)) ?? [];
  const adds = inputs.map((input, k) =>
    input.term.moves && slopes[k] ? `d${input.name} += ${own} * (${slopes[k]});` : "",
  );
  // The branch of a choice that was not taken may be NaN, and has no say.
  return `if (${own} !== 0) { ${adds.join(" ")} }`;
}

/**
 * Compiles an energy into a function that also gives its gradient, by differentiating in reverse. The first pass stores
 * the values of each loop, and the second runs the loops backwards.
 */
export function compile(
  energy: Term,
  tables: readonly Float64Array[],
  speciesCount: number,
): SitePotential["evaluate"] {
  const { loops, result } = schedule(energy);
  const [whole, neighbours] = loops;
  const variables = ({ steps }: Loop): Step[] => steps.filter(({ term }) => term.kind !== "number");
  const read = new Set(
    loops.flatMap(({ steps }) =>
      steps.filter(({ term }) => term.kind === "at").map(({ inputs }) => inputs[0]),
    ),
  );
  // A sum or a product costs less to repeat than to store.
  const isStored = (step: Step): boolean =>
    step.loop !== whole &&
    (read.has(step) || !["at", "bond", "table", "neg", "+", "-", "*"].includes(step.term.kind));

  const forward = (step: Step): string => {
    const { name, inner, inputs, loop } = step;
    const value = inner
      ? `let v${name} = 0;\n${over(inner, [...variables(inner).map(forward), `v${name} += ${valueOf(inputs[0])};`])}`
      : `const v${name} = ${expressionOf(step, speciesCount)};`;
    const cleared = read.has(step) ? ` a${name}[j0] = 0;` : "";
    return isStored(step) ? `${value} s${name}[${placeIn(loop.level)}] = v${name};${cleared}` : value;
  };
  const moving = (loop: Loop): Step[] => loop.steps.filter(({ term }) => term.moves);
  const declared = (loop: Loop): string[] =>
    moving(loop).map((step) => `let d${step.name} = ${read.has(step) ? `a${step.name}[j0]` : 0};`);
  const reversed = (loop: Loop): string[] =>
    moving(loop)
      .reverse()
      .map((step) => backward(step, loopBack));
  const loopBack = (loop: Loop, seed: string): string =>
    over(loop, [
      ...variables(loop).map(
        (step) =>
          `const v${step.name} = ${isStored(step) ? `s${step.name}[${placeIn(loop.level)}]` : expressionOf(step, speciesCount)};`,
      ),
      ...declared(loop),
      seed,
      ...reversed(loop),
    ]);

  const stores = loops.flatMap((loop) =>
    variables(loop)
      .filter(isStored)
      .flatMap((step) =>
        (read.has(step) ? ["s", "a"] : ["s"]).map((letter) => [letter + step.name, loop.level + 1]),
      ),
  );
  const source = [
    ...stores.map(([name, power]) => `const ${name} = new Float64Array(room ** ${power});`),
    "return ({ species, count: n, bonds, neighbourSpecies }, gradient) => {",
    ...variables(whole)
      .filter(({ term }) => !term.hasSum)
      .map(forward),
    over(neighbours, variables(neighbours).map(forward)),
    ...variables(whole)
      .filter(({ term }) => term.hasSum)
      .map(forward),
    ...declared(whole),
    energy.moves ? `d${result.name} = 1;` : "",
    ...reversed(whole),
    loopBack(neighbours, ""),
    `return ${valueOf(result)};`,
    "};",
  ];
  // The source holds only generated names and numbers, and none of the formula's own text.
  const withRoom = new Function("tables", "room", source.join("\n")) as (
    tables: readonly Float64Array[],
    room: number,
  ) => SitePotential["evaluate"];
  let [room, evaluate] = [0, withRoom(tables, 0)];
  return (site, gradient) => {
    if (site.count > room) evaluate = withRoom(tables, (room = Math.ceil(1.5 * site.count)));
    return evaluate(site, gradient);
  };
}
