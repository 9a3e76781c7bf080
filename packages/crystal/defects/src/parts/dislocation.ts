import { densityOf } from "@optatc/cauchy-born";
import { InputError } from "@optatc/core";
import { motifSize, undeformedPoint, type Crystal, type Dislocation } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { coreEnergyProbe } from "../dislocation/core-energy.js";
import { bulkOf, periodsOf } from "../dislocation/on-line.js";
import { coreProbe } from "../dislocation/probe.js";
import type { Problem } from "../problem.js";
import type { Contribution } from "../reference.js";
import { SAME } from "./fields.js";

/** Whether two crystals are one, even if they were built apart. The energy tells apart potentials of one name. */
function areSame(one: Crystal, other: Crystal): boolean {
  if (one === other) return true;
  const [first, second] = [one, other].map((crystal) => {
    const { lattice, species } = crystal;
    const energy = densityOf(crystal).energyPerAtom;
    return [species, energy, ...lattice.basis.flat(), ...lattice.deformation.flat()];
  });
  return first.every((value, k) => Math.abs(value - second[k]) <= SAME * Math.max(1, Math.abs(value)));
}

function refuseOtherCrystal(crystal: Crystal, { host, crystal: turned }: Dislocation): void {
  if (!host || [host, turned].some((own) => areSame(crystal, own))) return;
  const [given, own] = [crystal, host].map(
    ({ lattice, element, potential }) =>
      `${[lattice.name, element].filter(Boolean).join(" ")} with ${potential.name} at a = ${Number(lattice.a.toPrecision(7))}`,
  );
  throw new InputError(
    `The dislocation was made for another crystal (${own}) than the problem's (${given}), or for another deformation of it. Pass the same crystal to createDislocation.`,
  );
}

/** A straight dislocation: its elastic field, and atoms around its core. */
export function dislocationPart(problem: Problem, crystal: Crystal): Contribution | undefined {
  const { dislocation, defects = [], body, load } = problem;
  if (!dislocation) return undefined;
  if (body || load?.manufactured || load?.exact || load?.force || load?.points?.length) {
    throw new InputError(
      "A dislocation cannot be combined with a finite body or forces. Load it with an applied stress.",
    );
  }
  refuseOtherCrystal(problem.crystal, dislocation);
  const { lattice } = crystal;
  const { centre, burgers, slip, cores } = dislocation;
  const sites = motifSize(dislocation.crystal.lattice);
  // The fault between two partials is atomistic all along.
  const [from, to = from] = cores.map((core) => undeformedPoint(lattice, core));
  const steps = Math.ceil(vec.norm(vec.sub(to, from)) / (2 * lattice.spacing));
  return {
    farField: {
      seam: { origin: centre, span: [0, Infinity], faces: "joined", jump: burgers, slip: slip[0] },
      strength: vec.norm(burgers) / (2 * Math.PI),
      decay: 1,
      cores,
      at: (position) => dislocation.farField(position),
      displacement: (position, site) => dislocation.displacement(position, site && site % sites),
    },
    centres: [
      ...Array.from({ length: steps + 1 }, (_, k) => vec.add(from, vec.sub(to, from), k / (steps || 1))),
      ...(dislocation.extent ?? []).map((position) => undeformedPoint(lattice, position)),
    ],
    probes: [coreProbe(dislocation, crystal)],
    energyProbe: defects.length > 0 ? undefined : coreEnergyProbe(dislocation, periodsOf(problem)),
    parts() {
      const bulk = defects.length > 0 ? bulkOf(dislocation, dislocation.host ?? problem.crystal) : crystal;
      return defects.map((defect) => ({ crystal: bulk, defects: [{ ...defect, onFound: undefined }] }));
    },
    demands: {
      decay: 2,
      coreWidth: 2,
      edgeStrain: 0.05,
      // A partial's fault strains a bond by 0.58. A core at the closest that it may come to the continuum, by under 0.2.
      slipStrain: 0.35,
      descentStrain: 1e-7,
      valleys: true,
      // An edge component glides almost freely, and so do two partials against each other.
      softMode: slip[0] !== 0 || cores.length > 1,
    },
    keeps: () => false,
  };
}
