import type { Matrix3, Site, SitePotential } from "@optatc/core";
import { guardPotential } from "@optatc/guards";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { potentialFromTables } from "@optatc/tables";
import { judgeCutoff } from "./cutoff.js";
import { awayFromKinks, coordinate, judgeGradient, judgeHessian, judgeSymmetry } from "./derivatives.js";
import { Checklist, figure, type CheckOptions, type ConformanceReport, type Verdict } from "./report.js";
import { crystalNeighbours, evaluated, neighboursOf, scalesOf, siteOf, type Scales } from "./scales.js";
import { directions, rotations, sitesAt, speciesOf } from "./sites.js";
import fc from "fast-check";

type Answer = ReturnType<typeof evaluated>;

/** How far two answers that should be equal may differ, relative to their size. */
const ENERGY_TOLERANCE = 1e-9;
const GRADIENT_TOLERANCE = 1e-7;

function compare(expected: Answer, actual: Answer, scales: Scales, change: string): Verdict {
  const force = maxAbs(expected.gradient) + scales.energy / scales.spacing;
  const allowed = ENERGY_TOLERANCE * (Math.abs(expected.energy) + force * scales.spacing);
  if (Math.abs(actual.energy - expected.energy) > allowed)
    return `the energy is ${figure(expected.energy, 12)}, but ${figure(actual.energy, 12)} ${change}.`;
  const k = expected.gradient.findIndex(
    (value, k) => Math.abs(actual.gradient[k] - value) > GRADIENT_TOLERANCE * force,
  );
  if (k < 0) return undefined;
  const [before, after] = [expected, actual].map(({ gradient }) => figure(gradient[k], 10));
  return `the derivative by ${coordinate(k)} should be ${before}, but is ${after} ${change}.`;
}

function judgeRotation(potential: SitePotential, scales: Scales, site: Site, rotation: Matrix3): Verdict {
  const { energy, gradient } = evaluated(potential, site);
  const turned = evaluated(potential, { ...site, bonds: mat.applyToAll(rotation, site.bonds) });
  return compare(
    { energy, gradient: mat.applyToAll(rotation, gradient) },
    turned,
    scales,
    "after the rotation",
  );
}

function judgePermutation(potential: SitePotential, scales: Scales, site: Site, other: number): Verdict {
  const swapped = (k: number): number => (k === 0 ? other % site.count : k === other % site.count ? 0 : k);
  const { energy, gradient } = evaluated(potential, site);
  const neighbours = neighboursOf(site).map((_, k, all) => all[swapped(k)]);
  return compare(
    { energy, gradient: gradient.map((_, k) => gradient[3 * swapped(Math.floor(k / 3)) + (k % 3)]) },
    evaluated(potential, siteOf(site.species, neighbours)),
    scales,
    `after neighbours 0 and ${other % site.count} swap places`,
  );
}

/** Calls the potential as the models do: on reused arrays that are longer than the site needs. */
function judgeReuse(potential: SitePotential, scales: Scales, site: Site, previous: Site): Verdict {
  const original = siteOf(site.species, neighboursOf(site));
  const first = evaluated(potential, original);
  if (original.bonds.some((value, k) => value !== site.bonds[k])) return "evaluate changes site.bonds.";
  const shared = siteOf(site.species, [...neighboursOf(previous), ...neighboursOf(site)]);
  const gradient = new Float64Array(shared.bonds.length);
  potential.evaluate({ ...shared, count: previous.count }, gradient);
  shared.bonds.set(site.bonds);
  shared.neighbourSpecies.set(site.neighbourSpecies);
  const energy = potential.evaluate({ ...shared, count: site.count }, gradient.fill(0));
  const change = "on arrays that held another site and are longer than site.count needs";
  return compare(first, { energy, gradient }, scales, change);
}

/** Sites that chance would miss and a crystal will not: no neighbours, a straight line, a full lattice. */
function specialSites(potential: SitePotential, { spacing, reach }: Scales): Site[] {
  return (potential.species ?? [""]).flatMap((_, species) => [
    siteOf(species, []),
    siteOf(
      species,
      [spacing, -spacing].map((x) => ({ bond: [x, 0, 0], species })),
    ),
    siteOf(species, crystalNeighbours(spacing, reach, species)),
  ]);
}

/**
 * Tests a potential against its contract on generated sites, in its own scales of length and energy. A value that
 * is not a potential at all is refused with an `InputError`.
 */
export async function checkPotential(
  plugin: SitePotential,
  options: CheckOptions = {},
): Promise<ConformanceReport> {
  const potential = guardPotential(plugin, "plugin");
  const list = new Checklist(options);
  const scales = scalesOf(potential);
  const sites = sitesAt(potential, scales);
  const names = potential.species;
  const rounded = (row: readonly number[]): number[] => row.map((value) => figure(value, 10));
  const describe = (site: Site): object => ({
    element: names?.[site.species],
    bonds: neighboursOf(site).map(({ bond }) => rounded(bond)),
    neighbours: names && neighboursOf(site).map(({ species }) => names[species]),
  });
  // Every property gets a copy, so that a potential that changes its input spoils no other case.
  const copy = (site: Site): Site => siteOf(site.species, neighboursOf(site));
  const onSites = (name: string, judge: (site: Site) => Verdict, examples?: Site[]): Promise<void> =>
    list.check(name, sites, (site) => judge(copy(site)), describe, examples);

  // The guard throws on whatever is not finite.
  const judgeFinite = (site: Site): Verdict => {
    evaluated(potential, site);
    if (site.count > 0) potential.hessian?.(site, new Float64Array(9 * site.count ** 2));
    return undefined;
  };
  await onSites("finite values", judgeFinite, specialSites(potential, scales));
  await list.check(
    "reuse of arrays",
    fc.tuple(sites, sites),
    ([site, previous]) => judgeReuse(potential, scales, site, previous),
    ([site, previous]) => ({ ...describe(site), previous: describe(previous) }),
  );
  await onSites("gradient", (site) => awayFromKinks(site, (near) => judgeGradient(potential, scales, near)));
  if (potential.hessian) {
    await onSites("Hessian", (site) => awayFromKinks(site, (near) => judgeHessian(potential, scales, near)));
    await onSites("Hessian symmetry", (site) => judgeSymmetry(potential, site));
  }
  await list.check(
    "rotation invariance",
    fc.tuple(sites, rotations()),
    ([site, rotation]) => judgeRotation(potential, scales, copy(site), rotation),
    ([site, rotation]) => ({ ...describe(site), rotation: rotation.map(rounded) }),
  );
  await list.check(
    "permutation invariance",
    fc.tuple(sites, fc.integer({ min: 1, max: 15 })),
    ([site, other]) => judgePermutation(potential, scales, copy(site), other),
    ([site]) => describe(site),
  );
  if (potential.shells !== undefined) return list.report(potential.name);

  await list.check(
    "smoothness at the cutoff",
    fc.record({
      species: speciesOf(potential),
      neighbourSpecies: speciesOf(potential),
      direction: directions(),
    }),
    (departure) => judgeCutoff(potential, scales, departure),
    ({ species, neighbourSpecies, direction }) => ({
      element: names?.[species],
      leaving: rounded(vec.scale(direction, potential.cutoff)),
      neighbour: names?.[neighbourSpecies],
      firstShellAt: figure(scales.spacing),
    }),
  );
  if (potential.tables) {
    const tabulated = potentialFromTables({ name: "tables", cutoff: potential.cutoff }, potential.tables);
    await onSites("agreement of tables and evaluate", (site) =>
      compare(evaluated(potential, site), evaluated(tabulated, site), scales, "from the tables"),
    );
  }
  return list.report(potential.name);
}
