import { getOrCompute } from "@optatc/core";
import { scaled } from "@optatc/estimates";
import { cellVolume, deformedCell, motifSize, type Dislocation } from "@optatc/lattice";
import { solveDense, vec } from "@optatc/linalg";
import type { EnergyProbe } from "../reference.js";
import { Medium } from "./elastic-field.js";
import { perfectSiteEnergies, windowEnergies, windowLogarithm } from "./window-energy.js";

/** The least radius of the widest window, in Burgers vectors. It leaves iron's screw an error of about 1e-5 eV. */
const LEAST_RADIUS = 20;
/** The widest window also spans this many times the distance between two partials, and twice R_core. */
const SPLITS = 4;
/** The windows' radii, as shares of the widest. */
const SHARES = [1, 0.85, 0.72, 0.6];
/** The windows that the fit for the value goes through. */
const FIT = [0, 1, 3];
/**
 * Other fits, each with the weight of its difference in the error. A term in ln R / R², as an edge has, leaves four times
 * the first difference. The second, of a lower order, guards against a first that vanishes by chance.
 */
const CHECKS = [
  { windows: [1, 2, 3], weight: 5 },
  { windows: [0, 1], weight: 0.1 },
];
/** The widest window holds no more atoms than this, unless it needs them to span the partials twice. */
const MOST_ATOMS = 200_000;
/**
 * Two sets of strain steps for the elastic constants, of which the one that agrees best with itself counts, by its first.
 * Small steps suit a smooth potential. Large ones average over a table's noise, as the strains around a line do.
 */
const STEPS = [
  [1e-5, 1e-4, 3e-4],
  [4e-3, 2e-3, 8e-3],
];
/** The share of A that the rounding of those differences leaves in doubt. */
const FACTOR_PRECISION = 1e-7;
/** Above this share of the stiffness, a stress does too much work on the line for a core energy to mean anything. */
const STRESSED = 1e-4;
/** A smaller stress adds this many times its work on a volume b² per length to the error: a core moves by a few b at most. */
const STRESS_WORK = 4;

/** The value at R = ∞ of the polynomial in R⁻² through the energies of the chosen windows. */
function extrapolated(energies: readonly number[], chosen: readonly number[]): number {
  const rows = chosen.map((k) => chosen.map((_, power) => SHARES[k] ** (-2 * power)));
  return solveDense(
    rows,
    chosen.map((k) => energies[k]),
  )[0];
}

/** What a dislocation's core energy needs of its crystal. */
interface Elastic {
  /** The prelogarithmic factor A. */
  readonly factor: number;
  /** A bound on its error. */
  readonly factorError: number;
  /** A bound on the work of what stress is left in the crystal. */
  readonly work: number;
  /** The energy of each site of the perfect crystal. */
  readonly perfect: readonly number[];
}

/** The length of a line's period; 1 in a plane lattice. */
function periodOf({ crystal: { lattice } }: Dislocation): number {
  return lattice.basis.length > 2 ? deformedCell(lattice)[2][2] : 1;
}

function elasticOf(dislocation: Dislocation): Elastic | { obstacle: string } {
  const { crystal, burgers } = dislocation;
  const medium = new Medium(crystal);
  const stress = Math.max(...medium.stress.map(Math.abs));
  if (stress > STRESSED * medium.tangent[0]) {
    return {
      obstacle:
        "A stress does work on a dislocation without bound, so a core energy needs a crystal free of it. Leave out any stress, deformation and lattice constant.",
    };
  }
  const perfect = perfectSiteEnergies(crystal);
  if (!perfect) {
    return {
      obstacle: `${crystal.potential.name} does not give the energy of each atom, from which a core energy is summed. Use a potential that does, or leave out the target.`,
    };
  }
  const length = periodOf(dislocation);
  const [{ factor, spread }] = STEPS.map((steps) => {
    const [first, ...others] = steps.map(
      (step) => (length * Math.abs(vec.dot(new Medium(crystal, step).field(burgers).traction, burgers))) / 2,
    );
    return { factor: first, spread: Math.max(...others.map((other) => Math.abs(other - first))) };
  }).sort((one, other) => one.spread - other.spread);
  return {
    factor,
    factorError: Math.max(spread, FACTOR_PRECISION * factor),
    work: STRESS_WORK * stress * vec.dot(burgers, burgers) * length,
    perfect,
  };
}

/** The radius of the widest window for a run at this R_core. It doubles, so that most runs of a series share one sum. */
function windowRadius(dislocation: Dislocation, coreRadius: number): number {
  const { crystal, burgers, cores } = dislocation;
  const { lattice } = crystal;
  const split = vec.norm(vec.sub(cores[cores.length - 1], cores[0]));
  const area = cellVolume(lattice) / (motifSize(lattice) * periodOf(dislocation));
  const least = LEAST_RADIUS * Math.max(vec.norm(burgers), lattice.spacing) + SPLITS * split;
  const doublings = Math.max(0, Math.ceil(Math.log2((2 * coreRadius) / least)));
  return Math.min(least * 2 ** doublings, Math.max(Math.sqrt((MOST_ATOMS * area) / Math.PI), 2 * split));
}

/** The core energy of the atoms at the predictor u₀, and a bound on its error, from windows up to this radius. */
function unrelaxedCore(
  dislocation: Dislocation,
  { factor, factorError, work, perfect }: Elastic,
  radius: number,
): { energy: number; error: number } {
  const b = vec.norm(dislocation.burgers);
  const radii = SHARES.map((share) => share * radius);
  const cores = windowEnergies(dislocation, perfect, radii).map(
    (energy, k) => energy - factor * windowLogarithm(radii[k], b),
  );
  const energy = extrapolated(cores, FIT);
  const doubt = CHECKS.reduce(
    (sum, { windows, weight }) => sum + weight * Math.abs(extrapolated(cores, windows) - energy),
    0,
  );
  return { energy, error: doubt + work + factorError * Math.log(radius / b) };
}

/**
 * A dislocation's core energy per period: that of the predictor u₀, which takes one sum over a wide disc and no solve,
 * plus the energy of relaxation, which the coupling gives for `periods` periods and to twice the order of its strain.
 */
export function coreEnergyProbe(dislocation: Dislocation, periods: number): EnergyProbe {
  let found: ReturnType<typeof elasticOf> | undefined;
  const elastic = (): ReturnType<typeof elasticOf> => (found ??= elasticOf(dislocation));
  const sums = new Map<number, ReturnType<typeof unrelaxedCore>>();
  const radii = new Map<number, number>();
  const unrelaxed = (known: Elastic, coreRadius: number): ReturnType<typeof unrelaxedCore> => {
    const radius = radii.get(coreRadius) ?? windowRadius(dislocation, coreRadius);
    return getOrCompute(sums, radius, () => unrelaxedCore(dislocation, known, radius));
  };
  return {
    target: "coreEnergy",
    obstacle() {
      const known = elastic();
      return "obstacle" in known ? known.obstacle : undefined;
    },
    measure({ relaxationEnergy = NaN }, coreRadius, isAside) {
      const known = elastic();
      if ("obstacle" in known) return {};
      radii.set(coreRadius, windowRadius(dislocation, isAside ? 0 : coreRadius));
      return {
        coreEnergy: unrelaxed(known, coreRadius).energy + relaxationEnergy / periods,
        prelogarithmicFactor: known.factor,
      };
    },
    budgets({ coreRadius }, energy) {
      const known = elastic();
      if ("obstacle" in known) return {};
      return {
        prelogarithmicFactor: [{ name: "roughness", size: known.factorError }],
        coreEnergy: energy && [
          ...scaled(energy, 1 / periods),
          { name: "far field", size: unrelaxed(known, coreRadius).error },
        ],
      };
    },
  };
}
