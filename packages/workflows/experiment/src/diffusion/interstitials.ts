// The diffusion of an interstitial solute or a self-interstitial, from state to state.
import { InputError } from "@optatc/core";
import { centreOf, HOLES, holesOf, type Footprint } from "@optatc/defects";
import { nearestSite, undeformedPoint, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { MarkResult } from "@optatc/results";
import { axisOf, hostJumps, Network, soluteJumps, spanning, spans, type Walk } from "@optatc/studies";
import { footprintFrom } from "../footprint.js";
import type { DefectTable } from "../input/types.js";
import type { Exploration } from "./exploration.js";
import { coordinatesOf, interstitialTables, unrelaxedFootprint } from "./tables.js";

/** A state is named after a hole or a site that lies within this many spacings, and after a direction within this angle in radians. */
const NEAR = 0.12;
const MOST_JUMPS = 60;

/** The directions whose indices are 0 or ±1, the simplest first. */
function directionsOf({ lattice }: Crystal): number[][] {
  const all = lattice.axes.reduce<number[][]>(
    (own) => own.flatMap((first) => [1, 0, -1].map((next) => [...first, next])),
    [[]],
  );
  const weight = (indices: number[]): number => indices.filter(Boolean).length;
  return all
    .filter((indices) => indices.find(Boolean) === 1)
    .sort((one, other) => weight(one) - weight(other));
}

const holesIn = ({ lattice }: Crystal, name: (typeof HOLES)[number]): ReturnType<typeof holesOf> =>
  lattice.basis.length === 3 ? holesOf(lattice, name) : [];

/** The distinct starts that a table stands for: itself if it says where or which way, and else every kind of hole or axis. */
function startsOf(crystal: Crystal, tables: readonly DefectTable[]): DefectTable[] {
  const starts = tables.flatMap((table): DefectTable[] => {
    if (table.kind === "dumbbell") {
      const sites = table.at
        ? [table.at]
        : (crystal.lattice.motif ?? [vec.zero]).map((site) => coordinatesOf(crystal, site));
      return sites.flatMap((at) =>
        (table.direction ? [table.direction] : directionsOf(crystal)).map((direction) => ({
          ...table,
          at,
          direction,
        })),
      );
    }
    if (table.at ?? table.site) return [table];
    const holes = HOLES.flatMap((name) => holesIn(crystal, name));
    return [...holes.map((hole) => ({ ...table, at: coordinatesOf(crystal, hole) })), table];
  });
  const { states } = new Network(crystal);
  return starts.filter((table) => states.kinds.length === states.kindOf(unrelaxedFootprint(crystal, table)));
}

/** What to call a state: by its hole, or by its axis. */
function nameOf(crystal: Crystal, footprint: Footprint): string {
  const { lattice } = crystal;
  const [axis, centre] = [axisOf(footprint), undeformedPoint(lattice, centreOf(footprint))];
  const isAt = (motif = lattice.motif): boolean =>
    motif?.length !== 0 &&
    vec.norm(nearestSite({ ...lattice, motif }, centre).shift) < NEAR * lattice.spacing;
  const hole = HOLES.find((name) => isAt(holesIn(crystal, name)));
  if (!axis || (hole && footprint.some(({ species }) => species >= 0 && species !== crystal.species)))
    return hole ?? "interstitial";
  const angle = (indices: number[]): number =>
    vec.norm(vec.cross(axis, vec.unit(mat.apply(lattice.deformation, vec.combine(lattice.axes, indices)))));
  const indices = directionsOf(crystal).find((own) => angle(own) < NEAR);
  const isCubic = ["sc", "fcc", "bcc", "diamond"].includes(lattice.name);
  const spelt =
    indices && (isCubic ? `<${indices.map(Math.abs).sort().reverse().join("")}>` : `[${indices.join("")}]`);
  return `${spelt ?? "tilted"} ${isAt() ? "dumbbell" : "interstitial"}`;
}

/**
 * Relaxes the starts, and then finds the jumps between the states that they give.
 * @param solute - The species of the interstitial, if it is foreign.
 * @returns What builds the walk, once every calculation has its answer.
 */
export function interstitialWalk(
  exploration: Exploration,
  tables: readonly DefectTable[],
  solute?: number,
  reach?: number,
): () => Walk {
  const { crystal, network, errors } = exploration;
  const rough = new Network(crystal, solute);
  const energies: number[] = [];
  startsOf(crystal, tables).forEach((table, k) => {
    const found = exploration.relaxed(
      `start ${k + 1} (${nameOf(crystal, unrelaxedFootprint(crystal, table))})`,
      table,
    );
    if (found?.footprint) energies[rough.states.kindOf(found.footprint)] ??= found.energy;
  });
  const jumps = exploration.isWaiting
    ? []
    : solute === undefined
      ? hostJumps(rough, reach)
      : soluteJumps(rough, energies, reach);
  if (jumps.length > MOST_JUMPS)
    throw new InputError(
      `There are ${jumps.length} distinct jumps to compute, and the limit is ${MOST_JUMPS}. Name the states that matter with --at or --direction, or lessen --reach.`,
    );
  jumps.forEach(({ from, to }, k) => {
    const label = `path ${k + 1} (${nameOf(crystal, from)} to ${nameOf(crystal, to)})`;
    const [defect, final] = [from, to].map((footprint) => interstitialTables(crystal, footprint));
    exploration.path({ label, defect, final, optional: true }, (footprint) => nameOf(crystal, footprint));
  });
  const lowest = rough.states.kinds[energies.indexOf(Math.min(...energies))];
  if (!exploration.isWaiting) {
    if (!lowest) errors.push("No start relaxes to a minimum. Give another with --at or --direction.");
    else if (!network.states.find(lowest))
      errors.push(`No jump was found from the lowest state, the ${nameOf(crystal, lowest)}.`);
  }
  return () => exploration.walkOverStates();
}

/** The name of an interstitial's state, and the shortest jumps between its forms that together lead all through the crystal. `suffice` tells whether some of them do. */
export function spanningHops(
  crystal: Crystal,
  marks: readonly MarkResult[],
): {
  name: string;
  hops: { defect: DefectTable[]; final: DefectTable[] }[];
  suffice(numbers: readonly number[]): boolean;
} {
  const footprint = footprintFrom(marks, crystal);
  const solute = footprint.find(({ species }) => species >= 0 && species !== crystal.species)?.species;
  const network = new Network(crystal, solute);
  network.states.place(footprint);
  const jumps =
    spanning(network, solute === undefined ? hostJumps(network) : soluteJumps(network, [0])) ?? [];
  const hops = jumps.map(({ from, to }) => ({
    defect: interstitialTables(crystal, from),
    final: interstitialTables(crystal, to),
  }));
  return {
    name: nameOf(crystal, footprint),
    hops,
    suffice: (numbers) =>
      spans(
        network,
        numbers.map((k) => jumps[k]),
      ),
  };
}
