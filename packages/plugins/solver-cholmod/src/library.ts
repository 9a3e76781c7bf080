import { InputError } from "@optatc/core";
import { join } from "node:path";

/** An address in native memory, or null. */
export type Pointer = unknown;

/** The lower triangle of a symmetric matrix by rows, which is the upper by columns. */
export interface Triangle {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** The few operations of CHOLMOD that are used. */
export interface Library {
  /** Returns the Cholesky factor, or nothing if the matrix is not positive definite. */
  factorize(matrix: Triangle): Pointer | undefined;
  solve(factor: Pointer, rhs: Float64Array): Float64Array;
  free(factor: Pointer): void;
}

/** The part of koffi that is used, declared here so that the project compiles without it. */
interface Koffi {
  load(path: string): {
    func(name: string, result: unknown, parameters: unknown[]): (...values: unknown[]) => unknown;
  };
  struct(fields: Record<string, string>): unknown;
  pointer(type: unknown): unknown;
  inout(type: unknown): unknown;
  alloc(type: string, length: number): Pointer;
  decode(pointer: Pointer, offset: number, type: unknown, length?: number): unknown;
  encode(pointer: Pointer, offset: number, type: string, value: number): void;
}

// cholmod_common changes between releases, but is under 3 kB in all, and its first 148 bytes are the same in
// CHOLMOD 3 to 5 on 64-bit systems. The defaults found at these offsets are checked before any is written.
const COMMON_BYTES = 65_536;
const COMMON = { supernodalSwitch: 40, finalLl: 60, relaxedWidth: 104, print: 144 };
// These follow the table of ordering methods. The two switches are read only to confirm the place of the first.
const ORDERING = { defaultNesdis: 1868, metisDensitySwitch: 1880, metisSizeSwitch: 1888 };
const FACTOR_MINOR = 8;
const REAL = 1;
const SOLVE_A = 0;

const INSTALL =
  "Install it with `apt install libsuitesparse-dev`, `conda install -c conda-forge suitesparse` or `brew install suite-sparse`, or set OPTATC_CHOLMOD to the library's path. The supernodal backend needs nothing.";

function candidates(): string[] {
  const { OPTATC_CHOLMOD, CONDA_PREFIX, HOMEBREW_PREFIX } = process.env;
  if (OPTATC_CHOLMOD) return [OPTATC_CHOLMOD];
  if (process.platform === "win32")
    return [...(CONDA_PREFIX ? [join(CONDA_PREFIX, "Library", "bin", "cholmod.dll")] : []), "cholmod.dll"];
  const names = [".5", ".4", ".3", ""].map((version) =>
    process.platform === "darwin" ? `libcholmod${version}.dylib` : `libcholmod.so${version}`,
  );
  const prefixes = [
    CONDA_PREFIX,
    "",
    HOMEBREW_PREFIX,
    "/opt/homebrew",
    "/usr/local",
    "/home/linuxbrew/.linuxbrew",
  ];
  return prefixes.flatMap((prefix) =>
    prefix === undefined ? [] : names.map((name) => (prefix ? join(prefix, "lib", name) : name)),
  );
}

async function importKoffi(): Promise<Koffi> {
  try {
    // The cast hides the name from the type checker, to which an absent optional package is an error.
    const module = (await import("koffi" as string)) as Koffi & { default?: Koffi };
    return module.default ?? module;
  } catch (cause) {
    throw new InputError(
      "The cholmod backend needs the optional package koffi, which did not load. Install it beside optatc with `npm install koffi`, or use the supernodal backend.",
      { cause },
    );
  }
}

function open(koffi: Koffi): ReturnType<Koffi["load"]> {
  for (const path of candidates()) {
    try {
      const native = koffi.load(path);
      native.func("cholmod_start", "int", ["void *"]);
      return native;
    } catch {
      continue;
    }
  }
  const where = process.env.OPTATC_CHOLMOD ? `is not at ${process.env.OPTATC_CHOLMOD}` : "was not found";
  throw new InputError(`The cholmod backend needs SuiteSparse's CHOLMOD library, which ${where}. ${INSTALL}`);
}

/** Starts CHOLMOD, silent, and with L Lᵀ in place of the unpivoted L D Lᵀ that lets indefinite matrices through. */
function start(koffi: Koffi, native: ReturnType<Koffi["load"]>): Pointer {
  const common = koffi.alloc("uint8_t", COMMON_BYTES);
  native.func("cholmod_start", "int", ["void *"])(common);
  const known =
    koffi.decode(common, COMMON.supernodalSwitch, "double") === 40 &&
    koffi.decode(common, COMMON.finalLl, "int") === 0 &&
    Number(koffi.decode(common, COMMON.relaxedWidth, "size_t")) === 4 &&
    koffi.decode(common, COMMON.print, "int") === 3;
  if (!known)
    throw new InputError(
      `The cholmod backend needs a 64-bit CHOLMOD 3, 4 or 5, and found another. ${INSTALL}`,
    );
  koffi.encode(common, COMMON.finalLl, "int", 1);
  koffi.encode(common, COMMON.print, "int", 0);
  // METIS's ordering takes SIGTERM for its own errors while it runs, and leaves the process deaf to it afterwards.
  // CHOLMOD's own nested dissection orders as well, and touches no signal.
  if (
    koffi.decode(common, ORDERING.metisDensitySwitch, "double") === 0.66 &&
    Number(koffi.decode(common, ORDERING.metisSizeSwitch, "size_t")) === 3000
  )
    koffi.encode(common, ORDERING.defaultNesdis, "int", 1);
  return common;
}

function tooLarge(size: number): InputError {
  return new InputError(
    `CHOLMOD ran out of memory or of 32-bit indices on ${size} unknowns. Use the cg backend or a smaller r_core.`,
  );
}

/** Finds and binds the system's CHOLMOD, or throws an `InputError` that says what to install. */
export async function loadLibrary(): Promise<Library> {
  const koffi = await importKoffi();
  const native = open(koffi);
  const common = start(koffi, native);
  const shape = { nrow: "size_t", ncol: "size_t", nzmax: "size_t" };
  const sparse = koffi.struct({
    ...shape,
    p: "int32_t *",
    i: "int32_t *",
    nz: "void *",
    x: "double *",
    z: "void *",
    stype: "int",
    itype: "int",
    xtype: "int",
    dtype: "int",
    sorted: "int",
    packed: "int",
  });
  const dense = koffi.struct({ ...shape, d: "size_t", x: "void *", z: "void *", xtype: "int", dtype: "int" });
  const analyze = native.func("cholmod_analyze", "void *", [koffi.pointer(sparse), "void *"]);
  const factorize = native.func("cholmod_factorize", "int", [koffi.pointer(sparse), "void *", "void *"]);
  const solve = native.func("cholmod_solve", "void *", ["int", "void *", koffi.pointer(dense), "void *"]);
  const freeFactor = native.func("cholmod_free_factor", "int", [koffi.inout("void **"), "void *"]);
  const freeDense = native.func("cholmod_free_dense", "int", [koffi.inout("void **"), "void *"]);
  return {
    factorize({ starts, indices, values }) {
      const size = starts.length - 1;
      const matrix = {
        nrow: size,
        ncol: size,
        nzmax: starts[size],
        p: starts,
        i: indices,
        nz: null,
        x: values,
        z: null,
        stype: 1,
        itype: 0,
        xtype: REAL,
        dtype: 0,
        sorted: 1,
        packed: 1,
      };
      const factor = analyze(matrix, common);
      if (!factor) throw tooLarge(size);
      const finished = factorize(matrix, factor, common);
      if (finished && Number(koffi.decode(factor, FACTOR_MINOR, "size_t")) === size) return factor;
      freeFactor([factor], common);
      if (!finished) throw tooLarge(size);
      return undefined;
    },
    solve(factor, rhs) {
      const size = rhs.length;
      const result = solve(
        SOLVE_A,
        factor,
        { nrow: size, ncol: 1, nzmax: size, d: size, x: rhs, z: null, xtype: REAL, dtype: 0 },
        common,
      );
      if (!result) throw tooLarge(size);
      const { x } = koffi.decode(result, 0, dense) as { x: Pointer };
      const solution = new Float64Array(koffi.decode(x, 0, "double", size) as Float64Array);
      freeDense([result], common);
      return solution;
    },
    free: (factor) => void freeFactor([factor], common),
  };
}
