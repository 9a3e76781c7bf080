// What clusters do to a process: a limit on its address space, and SIGTERM at the end of its time.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeEach, describe, expect, test } from "vitest";
import { requires } from "../../../tools/testing/programs.js";
import { CLI, commandInFolder, ROOT } from "./command.js";

const { folder, json, write } = commandInFolder();
const LIBRARY = JSON.stringify(pathToFileURL(join(ROOT, "dist", "index.js")));
const LIMITED = ["-c", 'ulimit -v 7000000 && exec "$@"', "sh", process.execPath];
const options = { cwd: folder, encoding: "utf8", timeout: 100_000, killSignal: "SIGKILL" } as const;
const limited = (...args: string[]) => spawnSync("sh", [...LIMITED, ...args], options);

describe("under ulimit -v", () => {
  beforeEach((context) => requires(context, "Linux", process.platform === "linux"));

  test("the command and a sweep's workers keep WebAssembly, and the exit status", () => {
    const line = "defect vacancy -p morse-eam --lattice triangular --r-core 4";
    const energy = json(line).runs[0].formation_energy;
    const run = limited(CLI, ...line.split(" "), "--threads", "4", "--json");
    expect(run.stderr).not.toMatch(/JavaScript/);
    expect(JSON.parse(run.stdout).runs[0].formation_energy).toBeCloseTo(energy, 9);
    expect(limited(CLI, "defect", "nothing", "-p", "lj").status).toBe(2);

    const tables = 'potential.kind = "morse-eam"\ncrystal.lattice = "triangular"\ndefect.kind = "vacancy"';
    write("sweep.toml", `${tables}\nsweep."method.r_core" = [4]`);
    const sweep = limited(CLI, "sweep", "sweep.toml", "--out", "sweep", "--json");
    expect(sweep.stderr).not.toMatch(/JavaScript/);
    expect(JSON.parse(sweep.stdout).points[0].runs[0].formation_energy).toBeCloseTo(energy, 9);
  });

  test("a signal reaches the process that computes", async () => {
    write("endless.mjs", 'export default () => { console.error("computing"); for (;;); };');
    const child = spawn("sh", [...LIMITED, CLI, "bulk", "-p", "./endless.mjs"], { cwd: folder });
    await once(child.stderr, "data");
    child.kill("SIGTERM");
    // The pipes close only when both processes are gone.
    expect(await once(child, "close")).toEqual([null, "SIGTERM"]);
  });

  test("the library gives the same digits in JavaScript", { tags: "long" }, () => {
    write(
      "library.mjs",
      `import { createCrystal, gupta, morseEam, solve, solvers } from ${LIBRARY};
      const flat = createCrystal({ potential: morseEam(), lattice: "triangular" });
      for (const [crystal, solver] of [[createCrystal({ potential: gupta() }), solvers.cg], [flat, solvers.supernodal]])
        console.log((await solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 4, solver, threads: 1 })).formationEnergy);`,
    );
    const { stdout } = spawnSync(process.execPath, ["library.mjs"], options);
    expect(stdout).toMatch(/^(\d\.\d+\n){2}$/);
    expect(limited("library.mjs")).toMatchObject({ status: 0, stdout });
  });
});

test("SIGTERM ends a process in which CHOLMOD has ordered a large matrix", (context) => {
  // A ring with far chords fills in so much that CHOLMOD turns to nested dissection.
  write(
    "cholmod.mjs",
    `import { solvers } from ${LIBRARY};
    const size = 4001, steps = [1, 37, 401, 1013, 1777, 211, 659, 1499];
    const rows = Array.from({ length: size }, (_, i) =>
      [i, ...steps.flatMap((step) => [(i + step) % size, (i + size - step) % size])].sort((a, b) => a - b));
    const matrix = {
      size,
      rowStart: Int32Array.from({ length: size + 1 }, (_, i) => 17 * i),
      columns: Int32Array.from(rows.flat()),
      values: Float64Array.from(rows.flatMap((row, i) => row.map((j) => (i === j ? 17 : -1)))),
    };
    await solvers.cholmod.factorize(matrix, "positive-definite");
    process.kill(process.pid, "SIGTERM");
    setInterval(() => {}, 1000);`,
  );
  const { signal, stderr } = spawnSync(process.execPath, ["cholmod.mjs"], { ...options, timeout: 30_000 });
  requires(context, "CHOLMOD and koffi", !/The cholmod backend needs/.test(stderr));
  expect(signal, stderr).toBe("SIGTERM");
});
