import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, json, optatc, refuses, write } = commandInFolder();
const read = (path: string) => readFileSync(join(folder, path), "utf8");
const kindsOf = (path: { kind?: string }[]) => path.flatMap(({ kind }) => kind ?? []).join();
const TWO_HUMPS = "minimum,saddle,minimum,saddle,minimum";
const SCREW = "barrier dislocation -p Fe_mm.eam.fs --burgers 1/2,1/2,1/2 --line 1,1,1 --threads 1";

describe("optatc barrier", () => {
  it("gives iron's vacancy its two humps, a report that opens with them, and a trajectory", () => {
    const { barrier } = json(
      "barrier vacancy -p Fe_mm.eam.fs --to 1/2[111] --method corrected-cell --threads 1 --out hop",
    );
    const exact = reference("cells.json").barriers.find(
      ({ host }: { host: string }) => host === "Fe",
    ).barrier;
    expectWithin(barrier.energy, exact, barrier.error_estimate);
    expect(barrier.error_estimate).toBeLessThanOrEqual(1e-4);
    const terms: { size: number }[] = barrier.error_budget.energy;
    expect(terms.reduce((sum, { size }) => sum + size, 0)).toBeCloseTo(barrier.error_estimate, 15);
    expect(kindsOf(barrier.path)).toBe(TWO_HUMPS);
    expect(barrier.moved).toHaveLength(1);
    const energies = [...read("hop/path.extxyz").matchAll(/ energy=(\S+)/g)].map(([, energy]) =>
      Number(energy),
    );
    expect(energies).toEqual(barrier.path.map(({ energy }: { energy: number }) => energy));
    expect(read("hop/report.html")).toMatch(
      /<section id="answer">[^]*minimum-energy path[^]*Error budget[^]*Atoms that moved[^]*Convergence/,
    );
  });

  it("lowers the screw's second valley by the work of the stress", { tags: "long" }, () => {
    const { barrier, crystal } = json(`${SCREW} --stress 0.3 --r-core 11,14`);
    const [b, valley] = [Math.sqrt(3 / 4), Math.sqrt(2 / 3)].map((length) => length * crystal.a);
    const work = (0.3 / 160.21766) * b * b * valley;
    expectWithin(barrier.reverse - barrier.energy, work, 1e-5);
    // This estimate includes how far the atoms' own energy at the path's end lies from that work.
    expect(barrier.path_error_estimate).toBeLessThan(0.02 * work);
    expect(kindsOf(barrier.path)).toBe(TWO_HUMPS);
  });

  it("ends the path of tungsten's polarised screw where it reaches the next valley", { tags: "long" }, () => {
    const { barrier, warnings } = json(`${SCREW.replace("Fe_mm.eam.fs", "W_zhou.eam.alloy")} --r-core 14`);
    expect(kindsOf(barrier.path)).toBe("minimum,saddle,minimum");
    // The two polarities are mirror images, though each is solved for by itself.
    expectWithin(barrier.reverse, barrier.energy, 1e-5);
    expect(warnings.join()).toMatch(/in another form/);
  });

  it(
    "gives that screw one barrier for two Burgers vectors that symmetry makes equal",
    { tags: "long" },
    () => {
      const [one, other] = ["1/2[111]", "1/2[1-11]"].map(
        (burgers) => json(`barrier dislocation -p W_zhou.eam.alloy --burgers ${burgers} --threads 1`).barrier,
      );
      expectWithin(one.energy, other.energy, one.error_estimate + other.error_estimate);
      expect([one, other].map(({ path }) => kindsOf(path))).toEqual(Array(2).fill("minimum,saddle,minimum"));
    },
  );

  it("takes iron's screw along (11-2) by two hops on {110} planes", { tags: "long" }, () => {
    const { barrier } = json(`${SCREW} --plane 1,1,-2`);
    const { value, test_to } = reference("lines.json").values.find(
      ({ quantity }: { quantity: string }) => quantity === "peierls_barrier",
    );
    expect(barrier.steps).toHaveLength(4);
    for (const step of [0, 2]) expectWithin(barrier.steps[step].energy, value, test_to);
  });

  it("gives silicon's screw the barrier from the deeper core that it meets", { tags: "long" }, () => {
    const { barrier, warnings } = json(
      "barrier dislocation -p Si.sw --burgers 1/2[110] --mesh polar --r-core 12 --threads 1",
    );
    expect(warnings.join()).toMatch(/another core, about 0.14 eV per period lower/);
    expect(Math.min(...barrier.path.map(({ energy }: { energy: number }) => energy))).toBeGreaterThan(-1e-6);
    expect(barrier.energy).toBeGreaterThan(0.1);
  });

  it("reports a path through a deeper state, and gives no barrier", () => {
    // On its way from one side of a vacancy to the other, a second one passes the sites beside it, where it is bound.
    const { status, stdout, stderr } = optatc(
      "barrier vacancy vacancy -p lj --lattice triangular --at=-2,1 --at 0,0 --to 1,1 --r-core 7 --threads 1",
    );
    expect(stderr).toMatch(/finds a deeper state/);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  });

  it("reports a dislocation that moves away, and gives no barrier", () => {
    const { status, stdout, stderr } = optatc(`${SCREW} --stress 2 --r-core 13`);
    expect(stderr).toMatch(/moves away|out of its valley/);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  });

  it("sweeps a [[final]], and the barrier follows the strain as the dipoles say", { tags: "long" }, () => {
    write(
      "strain.toml",
      `potential = { kind = "gupta", element = "Cu" }
      defect = [{ kind = "vacancy" }]
      final = [{ kind = "vacancy", at = "1/2[110]" }]
      method = { kind = "corrected-cell", cells = 5 }
      sweep = { "crystal.deformation" = [[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 0], [0, 0, 1.0005]]] }`,
    );
    const [rest, strained] = json("sweep strain.toml --out strain").points;
    const slope = (point: typeof rest) =>
      point.runs[0].dipole_tensor[2][2] - point.barrier.dipole_tensor[2][2];
    expectWithin(
      (strained.barrier.energy - rest.barrier.energy) / 5e-4,
      (slope(rest) + slope(strained)) / 2,
      0.03 * Math.abs(slope(rest)),
    );
    expect(read("strain/results.csv").split("\n")[0]).toMatch(/,barrier,.*reverse_barrier.*saddle_dipole_zz/);
  });

  it.each([
    ["vacancy -p gupta", /Say where the defect goes/],
    ["vacancy -p gupta --to 1/4,0,0", /In the final state: .* not a site/],
    ["vacancy -p gupta --to-direction 1,0,0", /applies to dumbbell/],
    ["dumbbell -p Cu_mishin1.eam.alloy --to-direction 1,1,0 --cells 4", /final state is a saddle/],
  ])("refuses %s", (line, message) => refuses(`barrier ${line}`, message));
});
