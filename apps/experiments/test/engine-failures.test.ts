import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { requiresAse, requiresLammps } from "../../../tools/testing/programs.js";
import { CLI, commandInFolder } from "./command.js";

const { folder, optatc, json, write } = commandInFolder();
const THROUGH = "bulk -p pair.in --set";
write("pair.in", "pair_style morse/smooth/linear 6\npair_coeff * * 0.34 1.36 2.87");

function fails(line: string, message: RegExp) {
  const { status, stdout, stderr } = optatc(line, "--json");
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, JSON.parse(stdout).error.engine]).toEqual([2, true]);
}

function program(name: string, body: string) {
  write(name, `#!/bin/sh\n${body}\n`);
  chmodSync(join(folder, name), 0o755);
  return `potential.executable=./${name}`;
}

/** Whether a process runs. One that has ended but is not yet reaped does not. */
const runs = (pid: string) =>
  /^[^Z]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim());

describe("an engine that fails", () => {
  it("is missing", () => {
    fails(`${THROUGH} potential.executable=no-lmp`, /no LAMMPS program "no-lmp"/);
    fails("bulk -p ase:a:b --element Cu --set potential.python=no-python", /no program "no-python"/);
  });

  it("crashes or hangs", () => {
    fails(
      `${THROUGH} ${program("crash", "echo bad weights; kill -SEGV $$")}`,
      /bad weights[^]*exit status 139/,
    );
    fails(
      `${THROUGH} ${program("hang", "echo thinking; sleep 99")} --set potential.timeout=1`,
      /no answer for 1 s[^]*thinking/,
    );
  });

  it("gives LAMMPS's own words, and never runs a shell command", (context) => {
    requiresLammps(context);
    write("style.in", "pair_style nonesuch\npair_coeff * *");
    fails("bulk -p style.in", /Unrecognized pair style 'nonesuch'[^]*built without it/);
    write(
      "file.in",
      `shell touch "${folder}/touched"\npair_style eam/alloy\npair_coeff * * gone.eam.alloy Cu`,
    );
    fails("bulk -p file.in", /cannot open.*gone\.eam\.alloy[^]*looked for/i);
    expect(existsSync(join(folder, "touched"))).toBe(false);
  });

  it("gives Python's own words, and refuses NaN", (context) => {
    const python = `--element Cu --set potential.python=${requiresAse(context)}`;
    write(
      "bad.py",
      `import numpy as np
class Nan:
    def get_potential_energy(self, atoms): return 0.0
    def get_forces(self, atoms): return np.full((len(atoms), 3), np.nan)
class Raises(Nan):
    def get_forces(self, atoms): raise MemoryError("the GPU is full")
`,
    );
    fails(`bulk -p ase:bad:Raises ${python}`, /MemoryError: the GPU is full/);
    fails(`bulk -p ase:bad:Nan ${python}`, /not finite/);
    fails(`bulk -p ase:gone:f ${python}`, /No module named 'gone'/);
  });

  it("is too noisy for the tolerance", (context) => {
    requiresLammps(context);
    write(
      "noisy.mjs",
      `import { loadPotential } from "optatc";
      export default async () => ({ ...(await loadPotential("pair.in", ".", ["Cu"])).engine, noise: 1e-5 });`,
    );
    const { status, stderr } = optatc("defect vacancy -p noisy.mjs --tolerance 1e-6");
    expect(stderr).toMatch(/noisy, by 1.0e-5 eV.*tolerance 1e-6 cannot be met/);
    expect(status).toBe(2);
  });

  it.for(["defect vacancy", "barrier vacancy --to 1/2,1/2,0"])(
    "keeps the finished runs of %s",
    (line, context) => {
      requiresLammps(context);
      write(
        "small.mjs",
        `import { loadPotential } from "optatc";
      export default async () => {
        const { engine } = await loadPotential("pair.in", ".", ["Cu"]);
        return { ...engine, open(atoms) { if (atoms.species.length > 3000) throw new Error("out of memory"); return engine.open(atoms); } };
      };`,
      );
      fails(
        `${line} -p small.mjs --set method.kind=corrected-cell --set method.cells=[4,10] -o kept`,
        /out of memory/,
      );
      const { runs, warnings, barrier } = JSON.parse(
        readFileSync(join(folder, "kept", "result.json"), "utf8"),
      );
      expect(runs).toHaveLength(1);
      expect(barrier?.runs.length).toBe(line.startsWith("barrier") ? 1 : undefined);
      expect(runs[0].atom_evaluations).toBeGreaterThan(255);
      expect(warnings[0]).toMatch(/stop short.*out of memory/);
    },
  );

  it.for(["SIGINT", "SIGTERM", "SIGKILL"] as const)(
    "leaves nothing after %s while it hangs",
    async (signal) => {
      const [scratch, pids] = [join(folder, signal), join(folder, `${signal}.pids`)];
      mkdirSync(scratch);
      const executable = program(
        "stubborn",
        `trap "" INT TERM HUP; sleep 99 & echo $$ $! $PPID >"${pids}"; wait`,
      );
      const options = { cwd: folder, env: { ...process.env, TMPDIR: scratch }, stdio: "ignore" } as const;
      const command = spawn(process.execPath, [CLI, ...THROUGH.split(" "), executable], options);
      const started = await vi.waitFor(
        () => /^(\d+) (\d+) (\d+)\n/.exec(readFileSync(pids, "utf8"))!.slice(1),
        60_000,
      );
      expect([started.filter(runs).length, readdirSync(scratch).length]).toEqual([3, 1]);
      command.kill(signal);
      expect((await once(command, "exit"))[1]).toBe(signal);
      await vi.waitFor(() => expect([...started.filter(runs), ...readdirSync(scratch)]).toEqual([]), 30_000);
    },
  );
});

describe("LAMMPS commands in the command", () => {
  it("start one LAMMPS for all the points of a sweep's worker", (context) => {
    requiresLammps(context);
    program("counted", `echo start >>"${folder}/starts"; exec lmp "$@"`);
    write(
      "sweep.toml",
      `potential = { file = "pair.in", executable = "./counted", element = "Cu" }
      defect = [{ kind = "vacancy" }]\n[sweep]\n"method.tolerance" = [0.1, 0.09]`,
    );
    expect(optatc("sweep sweep.toml --jobs 1 -o swept")).toMatchObject({ status: 0 });
    expect(readFileSync(join(folder, "starts"), "utf8")).toBe("start\n");
  });

  it("give forces, name what they leave out, and leave no scratch folder", (context) => {
    requiresLammps(context);
    write("script.in", "units metal\npair_style lj/cut 8\npair_coeff * * 0.5 2\nrun 1000");
    write("two.xyz", "2\n\nCu 0 0 0\nNi 0 0 2\n");
    mkdirSync(join(folder, "scratch"));
    vi.stubEnv("TMPDIR", join(folder, "scratch"));
    const { energy, forces, warnings } = json("forces two.xyz -p script.in");
    vi.unstubAllEnvs();
    expect(energy).toBeCloseTo(0, 12);
    expect(forces[1][2]).toBeCloseTo((24 * 0.5) / 2, 10);
    expect(warnings[0]).toMatch(/Left out: run/);
    expect(readdirSync(join(folder, "scratch"))).toEqual([]);
  });
});
