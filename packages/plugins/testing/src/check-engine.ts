import {
  speciesIndex,
  withSession,
  type Configuration,
  type Evaluation,
  type ForceEngine,
  type Matrix3,
} from "@optatc/core";
import { guardEngine } from "@optatc/guards";
import { dot, mat, maxAbs, vec } from "@optatc/linalg";
import { describeCase, engineCases, type Case } from "./engine-cases.js";
import { Checklist, figure, type CheckOptions, type ConformanceReport, type Verdict } from "./report.js";
import { rotations } from "./sites.js";
import fc from "fast-check";

/** How to test an engine. `runs` defaults to 10, since a call may be dear. */
export interface EngineCheckOptions extends CheckOptions {
  /** The elements of the generated atoms, the host first. Default: the engine's first three. */
  readonly elements?: readonly string[];
}

/** Answers that should be equal may differ by this share of their size, and by this many times the engine's noise. */
const EQUAL = { share: 1e-8, noises: 20 };
/** The share by which a derivative may differ from differences. LAMMPS's ACE needs 1e-6, and tabulated styles 1e-5. */
const DERIVATIVE = 1e-4;
/** The steps of differences, in ranges. One must agree: a short one steps over no kink, a long one outgrows noise. */
const STEPS = [1e-5, 1e-6, 1e-4, 1e-3];

const deformed = (input: Case, matrix: Matrix3): Case => ({
  ...input,
  positions: mat.applyToAll(matrix, input.positions),
  cell: input.cell.map((edge) => mat.apply(matrix, edge)),
});
const moved = (input: Case, step: number): Case => ({
  ...input,
  positions: input.positions.map((x, k) => x + step * input.direction[k]),
});

/** The properties of one engine. Each method judges one case. */
class Judge {
  constructor(private readonly engine: ForceEngine) {}

  private ask(configuration: Configuration): Evaluation {
    return withSession(this.engine, configuration, (session) =>
      session.evaluate(configuration.positions.slice()),
    );
  }

  /** How far a force may be off, in an answer of this size. An energy may be off by that over the range. */
  private slack({ energy, forces }: Evaluation): number {
    return (
      EQUAL.share * (maxAbs(forces) + Math.abs(energy) / this.engine.range) +
      EQUAL.noises * (this.engine.noise ?? 0)
    );
  }

  private compare(expected: Evaluation, actual: Evaluation, change: string): Verdict {
    const slack = this.slack(expected);
    if (Math.abs(actual.energy - expected.energy) > slack * this.engine.range)
      return `the energy should be ${figure(expected.energy, 12)}, but is ${figure(actual.energy, 12)} ${change}.`;
    const k = expected.forces.findIndex((force, k) => Math.abs(actual.forces[k] - force) > slack);
    return k < 0
      ? undefined
      : `forces[${k}] should be ${figure(expected.forces[k], 10)}, but is ${figure(actual.forces[k], 10)} ${change}.`;
  }

  /** Whether `claimed` is the slope of `along` at zero, where the answer is `here`. `size` is that of its terms. */
  private slope(
    what: string,
    claimed: number,
    along: (step: number) => number,
    here: Evaluation,
    size: number,
  ): Verdict {
    const noise = 1e-13 * (Math.abs(here.energy) + 1) + 3 * (this.engine.noise ?? 0);
    const slopes: number[] = [];
    for (const step of STEPS.map((share) => share * this.engine.range)) {
      // A step so short that noise fills its difference would let anything pass.
      if (noise / step > 0.01 * size && step < 1e-3 * this.engine.range) continue;
      slopes.push((along(step) - along(-step)) / (2 * step));
      if (Math.abs(slopes[slopes.length - 1] - claimed) <= DERIVATIVE * size + noise / step) return undefined;
    }
    return `${what} is ${figure(claimed)}, but differences give ${figure(slopes[0])}.`;
  }

  forces(input: Case): Verdict {
    const here = this.ask(input);
    const along = (step: number): number => this.ask(moved(input, step)).energy;
    const size = maxAbs(here.forces) + Math.abs(here.energy) / this.engine.range;
    const claimed = -dot(here.forces, input.direction);
    return this.slope("by the forces, the energy's slope along a direction", claimed, along, here, size);
  }

  stress(input: Case): Verdict {
    const here = this.ask(input);
    const { stress } = here;
    if (!stress) return undefined;
    const { range } = this.engine;
    const strain = mat.of((i, j) => (input.direction[i] + input.direction[(i + j) % 3] ** 2) / range);
    const volume = Math.abs(mat.determinant(mat.from(input.cell)));
    const stretch = (step: number): Matrix3 => mat.of((i, j) => Number(i === j) + step * strain[i][j]);
    const along = (step: number): number => this.ask(deformed(input, stretch(step))).energy;
    const claimed = volume * dot(stress, Float64Array.from(strain.flat()));
    const size = (volume * maxAbs(stress) + Math.abs(here.energy)) / range;
    return this.slope("by the stress, the energy's slope along a strain", claimed, along, here, size);
  }

  energies(input: Case): Verdict {
    const here = this.ask(input);
    const energy = here.energies?.reduce((sum, share) => sum + share, 0) ?? here.energy;
    return this.compare(here, { ...here, energy }, "as the sum of the atoms' energies");
  }

  hessian(input: Case): Verdict {
    const product = new Float64Array(input.positions.length);
    withSession(this.engine, input, (session) =>
      session.linearize?.(input.positions.slice())(input.direction, product),
    );
    const here = this.ask(input);
    const along = (step: number): number => -dot(this.ask(moved(input, step)).forces, input.direction);
    const size = maxAbs(product) + maxAbs(here.forces) / this.engine.range;
    const claimed = dot(product, input.direction);
    return this.slope("by linearize, the curvature along a direction", claimed, along, here, size);
  }

  translation(input: Case): Verdict {
    const shift = vec.scale(vec.from(input.direction), 3 * this.engine.range);
    const period = vec.combine(
      input.cell,
      input.periodic.map((repeats, k) => (repeats ? k - 3 : 0)),
    );
    const positions = input.positions.map((x, k) => x + shift[k % 3] + (k < 3 ? period[k] : 0));
    return this.compare(
      this.ask(input),
      this.ask({ ...input, positions }),
      "after all atoms move, and the first by whole periods more",
    );
  }

  rotation(input: Case, rotation: Matrix3): Verdict {
    const here = this.ask(input);
    return this.compare(
      { ...here, forces: mat.applyToAll(rotation, here.forces) },
      this.ask(deformed(input, rotation)),
      "after the rotation",
    );
  }

  permutation(input: Case): Verdict {
    const reversed = (flat: Float64Array): Float64Array =>
      flat.map((_, k) => flat[flat.length - 3 - k + 2 * (k % 3)]);
    const here = this.ask(input);
    const there = this.ask({
      ...input,
      positions: reversed(input.positions),
      species: input.species.toReversed(),
    });
    return this.compare({ ...here, forces: reversed(here.forces) }, there, "with the atoms in reverse order");
  }

  /** Two copies of the atoms, `shift` apart, must have twice the energy and the same forces. */
  private twice(
    input: Configuration,
    shift: readonly number[],
    cell: Configuration["cell"],
    change: string,
  ): Verdict {
    const { energy, forces } = this.ask(input);
    const positions = Float64Array.of(...input.positions, ...input.positions.map((x, k) => x + shift[k % 3]));
    const both = this.ask({
      ...input,
      positions,
      species: Int32Array.of(...input.species, ...input.species),
      cell,
    });
    return this.compare({ energy: 2 * energy, forces: Float64Array.of(...forces, ...forces) }, both, change);
  }

  supercell(input: Case): Verdict {
    const axis = input.periodic.lastIndexOf(true);
    if (axis < 0) return undefined;
    return this.twice(
      input,
      input.cell[axis],
      input.cell.with(axis, vec.scale(input.cell[axis], 2)),
      "in a cell twice as long",
    );
  }

  range({ positions, species }: Case): Verdict {
    const xs = positions.filter((_, k) => k % 3 === 0);
    const gap = Math.max(...xs) - Math.min(...xs) + 1.001 * this.engine.range;
    return this.twice(
      { positions, species },
      [gap, 0, 0],
      undefined,
      "beside a copy that is just out of range",
    );
  }

  /** Uses two sessions in turn, as a solve does, and spoils each answer after reading it. */
  sessions(input: Case, other: Case): Verdict {
    const stretched = deformed(
      moved(input, 0.01),
      mat.of((i, j) => (i === j ? 1.01 : 0.005)),
    );
    const expected = [input, other, stretched].map((item) => structuredClone(this.ask(item)));
    const sessions = [input, other].map((item) => this.engine.open(item));
    try {
      const positions = input.positions.slice();
      const first = sessions[0].evaluate(positions);
      if (positions.some((x, k) => x !== input.positions[k])) return "evaluate changes the positions.";
      const second = sessions[1].evaluate(other.positions);
      const third = sessions[0].evaluate(stretched.positions, stretched.cell);
      const verdict =
        this.compare(expected[0], first, "in an answer that was kept during later calls") ??
        this.compare(expected[1], second, "while another session is open") ??
        this.compare(expected[2], third, "when evaluate is given a new cell");
      for (const { forces } of [first, second, third]) forces.fill(1);
      return (
        verdict ??
        this.compare(
          expected[0],
          sessions[0].evaluate(positions),
          "in the opened cell, after a call with another",
        )
      );
    } finally {
      for (const session of sessions) session.dispose();
    }
  }
}

/** Tests an engine against the `ForceEngine` contract, on generated clusters and cells of a few atoms. */
export async function checkEngine(
  candidate: ForceEngine,
  options: EngineCheckOptions = {},
): Promise<ConformanceReport> {
  const engine = guardEngine(candidate, candidate?.name ?? "passed to checkEngine");
  const kinds =
    options.elements?.map((name) => speciesIndex(engine, name)) ?? [...engine.species.keys()].slice(0, 3);
  const [cases, cells] = [engineCases(engine, kinds), engineCases(engine, kinds, [true, true, true])];
  const list = new Checklist({ seed: options.seed, runs: options.runs ?? 10 });
  const judge = new Judge(engine);
  const check = (name: Exclude<keyof Judge, "rotation" | "sessions">, inputs = cases): Promise<void> =>
    list.check(name, inputs, (input) => judge[name](input), describeCase);

  const offers = { stress: false, energies: false, hessian: false };
  const look = (input: Case): undefined =>
    void withSession(engine, input, (session) => {
      const { stress, energies } = session.evaluate(input.positions);
      Object.assign(offers, { stress: !!stress, energies: !!energies, hessian: !!session.linearize });
    });
  await list.check("answers", cells, look, describeCase);
  if (!list.report(engine.name).passed) return list.report(engine.name);
  for (const name of ["forces", "translation", "permutation", "supercell", "range"] as const)
    await check(name);
  await list.check(
    "rotation",
    fc.tuple(cases, rotations()),
    (pair) => judge.rotation(...pair),
    ([input, rotation]) => ({ ...describeCase(input), rotation }),
  );
  await list.check(
    "sessions",
    fc.tuple(cases, cases),
    (pair) => judge.sessions(...pair),
    (pair) => pair.map(describeCase),
  );
  for (const name of ["stress", "energies", "hessian"] as const)
    if (offers[name]) await check(name, name === "stress" ? cells : cases);
  return list.report(engine.name);
}
