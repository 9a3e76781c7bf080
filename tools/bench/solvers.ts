import type { LinearSolver, SparseMatrix } from "@optatc/core";
import { maxAbs, multiply } from "@optatc/linalg";
import { setThreadCount, threadCount } from "@optatc/kernels";
import { cholmod } from "@optatc/solver-cholmod";
import { csparse, supernodal } from "@optatc/solvers";
import { elasticity, laplacian } from "../../packages/numerics/solvers/test/matrices.js";

/** BLAS and OpenMP read these when CHOLMOD is loaded, so nothing may have loaded it earlier in the process. */
const THREAD_VARIABLES = [
  "OPENBLAS_NUM_THREADS",
  "MKL_NUM_THREADS",
  "VECLIB_MAXIMUM_THREADS",
  "OMP_NUM_THREADS",
  "OMP_THREAD_LIMIT",
];

/** The seconds of one analysis, factorisation and solve. Throws if the answer is wrong. */
async function time(solver: LinearSolver, matrix: SparseMatrix): Promise<number> {
  const rhs = new Float64Array(matrix.size).map((_, k) => Math.cos(k));
  const start = performance.now();
  const factorization = await solver.factorize(matrix, "positive-definite");
  const solution = factorization.solve(rhs);
  const seconds = (performance.now() - start) / 1000;
  factorization.dispose?.();
  const image = new Float64Array(matrix.size);
  multiply(matrix, solution, image);
  const residual = maxAbs(image.map((value, k) => value - rhs[k]));
  if (!(residual < 1e-10)) throw new Error(`${solver.name} left a residual of ${residual}.`);
  return seconds;
}

/** Times a solver after a smaller system has loaded and compiled it. Its pattern differs, so no analysis is reused. */
async function timeWarm(
  solver: LinearSolver,
  family: (side: number) => SparseMatrix,
  side: number,
): Promise<number> {
  await time(solver, family(side / 2));
  return time(solver, family(side));
}

/** Times `supernodal` against its two peers, in seconds, on one thread each. */
export async function benchSolvers(): Promise<
  { work: string; peer: string; ours: number; theirs: number }[]
> {
  const threads = threadCount();
  const saved = THREAD_VARIABLES.map((name) => process.env[name]);
  setThreadCount(1);
  for (const name of THREAD_VARIABLES) process.env[name] = "1";
  try {
    const ours = [await timeWarm(supernodal, laplacian, 300), await timeWarm(supernodal, elasticity, 24)];
    const theirs = [await timeWarm(cholmod, elasticity, 24), await timeWarm(csparse, laplacian, 300)];
    return [
      { work: "supernodal on a 300² Laplacian", peer: "csparse", ours: ours[0], theirs: theirs[1] },
      {
        work: "supernodal on 24³ × 3 elasticity",
        peer: "CHOLMOD, one thread",
        ours: ours[1],
        theirs: theirs[0],
      },
    ];
  } finally {
    setThreadCount(threads);
    THREAD_VARIABLES.forEach((name, k) => {
      if (saved[k] === undefined) delete process.env[name];
      else process.env[name] = saved[k];
    });
  }
}
