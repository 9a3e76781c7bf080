import type { DiffusionResult, Result } from "optatc";
import { referenceText } from "../testing/crystals.js";
import { requiresAse } from "../testing/programs.js";
import { material } from "../validate/dislocations-lammps.js";
import { measure, OPTATC, type Measured, type Row } from "./measure.js";
import { program } from "./snap.js";

const COPPER = "Cu_mishin1.eam.alloy";
/** The error that both sides must reach, in k_B. */
const TOLERANCE = 0.01;
/** What hydrogen's diffusion in nickel is meant to stay under, in seconds. */
const HYDROGEN_SECONDS = 30;

/** The translations are lifted by a term of rank three, and Cholesky's factor gives the determinant. */
const FACTORISE = `
import numpy as np
entries = np.fromfile("hessian")
size = round(len(entries) ** 0.5)
matrix = entries.reshape(size, size)
matrix = (matrix + matrix.T) / 2 + np.tile(np.eye(3), (size // 3, size // 3)) / size
print(2 * np.log(np.diag(np.linalg.cholesky(matrix))).sum())`;

/** LAMMPS's Hessian of a vacancy's cell at zero pressure, and its factorisation. The perfect crystal's is not counted. */
function denseHessian(sites: number): Measured {
  const { crystal, pair } = material(COPPER);
  const side = Math.round(Math.cbrt(sites / 4));
  const script = `units metal
    atom_modify map array
    lattice fcc ${crystal.lattice.a}
    region box block 0 ${side} 0 ${side} 0 ${side}
    create_box 1 box
    create_atoms 1 box
    ${pair}
    neighbor 0.1 bin
    region origin sphere 0 0 0 0.1
    delete_atoms region origin
    fix free all box/relax iso 0
    minimize 0 1e-6 10000 100000
    unfix free
    dynamical_matrix all regular 1e-3 file hessian binary yes`;
  const python = requiresAse({
    skip: (note) => {
      throw new Error(`This case ${note}.`);
    },
  });
  const both = '"$0" -sf opt -log none -screen none -in script && "$1" factorise.py';
  return measure(["sh", "-c", both, program(), python], 1, { script, "factorise.py": FACTORISE });
}

/** Copper's vacancy entropy, against a dense Hessian in the smallest cell that reaches the tolerance. */
export function vacancyEntropy(): Row[] {
  const known = JSON.parse(referenceText("harmonic.json")).Cu.vacancy_entropy_at_constant_pressure as {
    limit: number;
    sites: number[];
    values: number[];
  };
  const sites = known.sites[known.values.findIndex((value) => Math.abs(value - known.limit) < TOLERANCE)];
  const theirs = denseHessian(sites);
  const command = [
    ...OPTATC,
    "defect",
    "vacancy",
    "-p",
    COPPER,
    "--harmonic",
    "--method",
    "auto",
    "--threads",
    "1",
    "--json",
  ];
  const lastRun = ({ stdout }: Measured): Result["runs"][number] =>
    (JSON.parse(stdout) as Result).runs.slice(-1)[0];
  const cases = { "at zero pressure": ["--set", "method.constant_volume=false"], "in both ensembles": [] };
  return Object.entries(cases).map(([which, flags]) => {
    const ours = measure([...command, ...flags]);
    const engine = lastRun(measure([...command, ...flags, "--set", "potential.kind=lammps"], 1, {}, false));
    const evaluations = (count = NaN): string => `${count.toLocaleString("en")} atom evaluations`;
    return {
      work: `Copper vacancy's entropy to ${TOLERANCE} k_B ${which}, one core (${evaluations(engine.atom_evaluations)} with an engine)`,
      peer: `One dense Hessian of ${sites} sites, ${evaluations(6 * (sites - 1) ** 2)}`,
      ours: { ...ours, error: Math.abs((lastRun(ours).formation_entropy ?? NaN) - known.limit) },
      theirs,
    };
  });
}

/** Hydrogen's diffusion in nickel. No peer finds the sites and the jumps by itself, so it is set against its target. */
export function hydrogenDiffusion(): Row[] {
  const ours = measure([
    ...OPTATC,
    "diffusion",
    "interstitial",
    "-p",
    "NiAlH_jea.eam.alloy",
    "--solute",
    "H",
    "--jobs",
    "1",
    "--json",
  ]);
  const { diffusion } = JSON.parse(ours.stdout) as DiffusionResult;
  return [
    {
      work: `Hydrogen's diffusion in nickel, one core (Q = ${diffusion?.activation_energy?.toFixed(3)} eV)`,
      peer: "The target",
      ours: { seconds: ours.seconds },
      theirs: { seconds: HYDROGEN_SECONDS },
    },
  ];
}
