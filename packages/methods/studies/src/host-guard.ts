import type { FieldAtoms, Monitor, Search, Vector3 } from "@optatc/core";
import { distanceTo, type Reference } from "@optatc/defects";
import { isDeformed } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** A descent is looked at after every so many steps. Those of simple defects end sooner, and pay nothing. */
const [FIRST_LOOK, LOOK_EVERY] = [20, 5];
/** So many free atoms are sampled, and the half of them furthest from the defects is watched. */
const SAMPLES = 160;
/** Atoms within this many spacings are bonded: the first two shells of bcc, and the first of fcc. */
const BONDED = 1.2;
/** A bond has given way once it has changed by this many spacings. The Bain path from fcc to bcc changes one by 0.18. */
const GIVEN_WAY = 0.12;
/** Near a defect it takes this over (distance in spacings)^d, which is above what an interstitial's own field gives. */
const OWN_FIELD = 2.5;
/** The host is transforming once this share of the watched atoms has such a bond. A crowdion or a slip plane touches far fewer. */
const SPREAD = 0.3;

/** A watched atom: its node, those of its neighbours, and the change at which a bond between them has given way. */
interface Watched {
  readonly node: number;
  readonly neighbours: readonly number[];
  readonly limit: number;
}

/** Some free atoms far from the centres. */
function watchedBonds(
  { crystal: { lattice }, centres }: Reference,
  { positions, nodes, free }: FieldAtoms,
): Watched[] {
  const points = centres.map((centre) => mat.apply(lattice.deformation, centre));
  const candidates = [...free.keys()].filter((atom) => free[atom]);
  const count = Math.min(SAMPLES, candidates.length);
  return Array.from({ length: count }, (_, k) => candidates[Math.floor((k * candidates.length) / count)])
    .map((atom) => ({ atom, distance: distanceTo(points, positions, atom) }))
    .sort((a, b) => b.distance - a.distance)
    .slice(0, count / 2)
    .map(({ atom, distance }) => {
      const own = [vec.at(positions, atom)];
      const bonded = candidates.filter(
        (other) => distanceTo(own, positions, other) < BONDED * lattice.spacing,
      );
      const strain = Math.max(GIVEN_WAY, OWN_FIELD * (lattice.spacing / distance) ** lattice.dimension);
      return {
        node: nodes[atom],
        neighbours: bonded.map((other) => nodes[other]),
        limit: strain * lattice.spacing,
      };
    });
}

/**
 * A search that gives up as soon as the host transforms: when large strains have spread from the defects to a good share
 * of the atoms furthest from them. No defect has an energy then, and the descent would go on for thousands of steps.
 */
export function guardingHost(reference: Reference, search: Search): Search {
  const { lattice } = reference.crystal;
  const isLoaded = isDeformed(lattice) || reference.loads.length > 0;
  return async (equilibrium, field, tolerance, monitor, stage) => {
    const start = field.slice();
    let bonds: Watched[] | undefined;
    let steps = 0;
    const look = (): void => {
      if (steps < FIRST_LOOK || !equilibrium.atoms) return;
      bonds ??= watchedBonds(reference, equilibrium.atoms());
      const moved = (node: number): Vector3 => vec.sub(vec.at(field, node), vec.at(start, node));
      const broken = bonds.filter(({ node, neighbours, limit }) =>
        neighbours.some((other) => vec.norm(vec.sub(moved(other), moved(node))) > limit),
      );
      if (broken.length <= SPREAD * bonds.length) return;
      monitor.fail(
        `The ${lattice.name} host is transforming: strains of over ${100 * GIVEN_WAY} % have spread to the edge of the atoms, so there is no relaxed state in this crystal`,
        `The host is barely stable with this potential. Choose its stable lattice (--lattice)${isLoaded ? ", or a smaller strain or load" : ""}`,
      );
    };
    const watching: Monitor = {
      ...monitor,
      async step(name, residual) {
        await monitor.step(name, residual);
        if (++steps % LOOK_EVERY === 0) look();
      },
    };
    const energy = await search(equilibrium, field, tolerance, watching, stage);
    look();
    return energy;
  };
}
