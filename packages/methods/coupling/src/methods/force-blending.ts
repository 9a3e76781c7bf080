import type { LinearMap } from "@optatc/core";
import { addScaled, gmres } from "@optatc/linalg";
import { engage, hasSettled, LONGEST_STEP, minimise } from "@optatc/search";
import { gather } from "../models/fields.js";
import { scoped } from "../models/scope.js";
import type { System } from "../models/system.js";
import { FREE } from "../regions/decomposition.js";
import { EXACT } from "../strategies/newton.js";
import {
  optimalRates,
  relaxAtoms,
  type CoupledState,
  type Coupling,
  type CouplingContext,
} from "./coupling.js";
import { blendStart } from "./energy-blending.js";

/**
 * The equations (1 − β) δEᵃ + β δEᶜ = 0. β reaches 1 where the atoms' forces end: at the edge of L_a°°.
 * The continuum holds each further site of a motif at its Cauchy-Born place with a spring.
 */
function blendedForces(system: System): {
  blend: Float64Array;
  residual(u: Float64Array): Float64Array;
  jacobian(u: Float64Array): LinearMap;
} {
  const { domain, decomposition, atomistic, blended, nodeOf, nodes } = system;
  const { ties, tied, siteRoles } = domain;
  const { atomSet } = system.cluster;
  const blend = decomposition.blendWithin(decomposition.region.inner, 0);
  const weights = decomposition.elementMeans(blend).map(Math.sign);
  const model = domain.weighted(weights);
  const load = domain.loadOn(weights);
  const vertices = (field: Float64Array): Float64Array => field.subarray(0, load.length);
  const sprung = domain.followers.filter(
    (node) => siteRoles[node] === FREE && blend[decomposition.sites.vertexOfNode[node]] > 0,
  );
  const spring =
    (2 * domain.stiffness * domain.density.volume * system.mesh.lattice.basis.length) /
    system.mesh.lattice.spacing ** 2;
  const addSprings = (field: Float64Array, follow: "follow" | "followChange", out: Float64Array): void => {
    ties[follow](field, sprung, out);
    for (const node of sprung)
      for (let k = 3 * node; k < 3 * node + 3; k++) out[k] = spring * (field[k] - out[k]);
    ties.pull(out, sprung, out, sprung, -1);
  };
  const mix = (atoms: Float64Array, out: Float64Array): Float64Array => {
    nodeOf.forEach((node, atom) => {
      const onSite = node === atomSet.homeOf[atom];
      const share = atomSet.roles[atom] !== FREE ? 1 : onSite ? blend[atomSet.vertexOf[atom]] : 0;
      for (let c = 0; c < 3; c++)
        out[3 * node + c] = share * out[3 * node + c] + (1 - share) * atoms[3 * atom + c];
    });
    return blended.mask(ties.condense(out, tied));
  };
  return {
    blend,
    residual(u) {
      const out = new Float64Array(u.length);
      model.evaluate(vertices(u), vertices(out));
      addScaled(vertices(out), -1, load);
      addSprings(u, "follow", out);
      return mix(atomistic.residual(gather(nodes.completed(u), nodeOf)), out);
    },
    jacobian(u) {
      const [atoms, elements] = [
        atomistic.parts.model.linearize(gather(nodes.completed(u), nodeOf)),
        model.linearize(vertices(u)),
      ];
      const [work, whole] = [new Float64Array(atomistic.size), new Float64Array(u.length)];
      return (direction, out) => {
        whole.set(direction);
        ties.followChange(whole, tied, whole);
        atoms(gather(whole, nodeOf), work);
        elements(vertices(direction), vertices(out.fill(0)));
        addSprings(direction, "followChange", out);
        mix(work, out);
      };
    },
  };
}

async function solve(context: CouplingContext): Promise<CoupledState> {
  const { system, start: u, solver, monitor, maxIterations, search = minimise } = context;
  const { blended } = system;
  await relaxAtoms(context);
  await search(blended.equilibrium, u, 1e-6, monitor, "predictor");
  const forces = blendedForces(system);
  return scoped(async (scope) => {
    // The Jacobian is not symmetric. A direct backend preconditions it with the blended energy's Hessian.
    const factors = solver.iterate ? undefined : await blended.hessianFor(u, context, "newton", scope);
    if (!factors) {
      monitor.use("newton", { solver: "gmres" });
      await engage(blended.parts.precondition, monitor, "newton");
    }
    const precondition = (residual: Float64Array): Float64Array => {
      if (factors) return factors.solve(residual, 1e-2);
      const out = new Float64Array(residual.length);
      blended.parts.precondition(residual, out);
      return out;
    };
    for (let iterations = 1, previous = 0; iterations <= maxIterations; iterations++) {
      const step = gmres(forces.jacobian(u), precondition, forces.residual(u), 1e-3);
      const strain = blended.parts.strain(step);
      addScaled(u, -Math.min(1, LONGEST_STEP / strain), step);
      await monitor.step("newton", strain);
      if (hasSettled(strain, previous, EXACT)) {
        const energy = blended.evaluate(u, step) - system.restEnergy;
        return { ...system.split(u), iterations, energy, exactWithin: blendStart(system, forces.blend) };
      }
      previous = strain;
    }
    return monitor.fail(
      `Newton's method did not converge in ${maxIterations} steps`,
      "Try a larger r_core, or more solver.max_iterations",
    );
  });
}

/** The blended force-based quasicontinuum method. It has no energy of its own, so it reports that of `bgfc`. */
export const bqcf: Coupling = {
  name: "bqcf",
  tuning: () => ({ blendWidth: 0.3 }),
  rates: optimalRates,
  solve,
};
