import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin } from "./command.js";

const { folder, json, refuses } = commandInFolder();
const SHEET = "crack -p lj --set potential.cutoff=1.8 --lattice triangular --plane 0,1 --threads 1";

it("writes a crack's steps as one trajectory, beside its rival's loads", () => {
  const { crack, runs } = json(`${SHEET} --r-core 7 --method optimization,clamped --out sheet`);
  expect(runs.map(({ method }: { method: string }) => method)).toEqual(["clamped", "optimization"]);
  expect([crack.event, crack.k_minus <= crack.griffith, crack.griffith <= crack.k_plus]).toEqual([
    "cleavage",
    true,
    true,
  ]);
  expect(crack.runs[0].k_plus).toBeGreaterThan(crack.k_plus);
  const loads = [...readFileSync(join(folder, "sheet", "steps.extxyz"), "utf8").matchAll(/ K=(\S+)/g)];
  expect(loads.map(([, k]) => Number(k))).toEqual(crack.steps.map(({ k }: { k: number }) => k));
});

it("gives the change of K+ by a solute at the tip", { tags: "long" }, (context) => {
  requiresPotentials(context);
  const line =
    "-p NiAlH_jea.eam.alloy --element Ni --plane 100 --front 001 --periods 1 --r-core 15 --threads 1";
  const [{ crack }, bare] = [
    json(`crack interstitial --solute H --at 1/2,0,0 ${line}`),
    json(`crack ${line}`),
  ];
  expectWithin(crack.k_plus_without / bare.crack.k_plus, 1, 5e-4);
  expectWithin(crack.k_plus_change, crack.k_plus - crack.k_plus_without, 1e-12);
  expect(Math.abs(crack.k_plus_change)).toBeGreaterThan(1e-3);
});

it.for([
  ["crack -p gupta --plane 111 --front 100", /front \[?\(?1, ?0, ?0.*does not lie in its plane/],
  ["crack -p gupta --plane 111", /Give the crack's front/],
  ["crack -p gupta --plane 111 --front 1-10 --a 3.5", /free of stress/],
  ["crack -p morse-eam --plane 0,1", /Give the potential a cutoff/],
] as const)("refuses %s", ([line, message]) => refuses(line, message));
