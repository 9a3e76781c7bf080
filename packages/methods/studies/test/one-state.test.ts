import { ConvergenceError, type Run } from "@optatc/core";
import { auto } from "@optatc/solvers";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { expect, test } from "vitest";
import { potentialFile } from "../../../../tools/testing/crystals.js";
import { solve, study, type UnfinishedStudy } from "../src/index.js";

const solver = auto;

test("a host that transforms ends the descent with that reason", async () => {
  const crystal = createCrystal({ potential: potentialFile("Fe_mm.eam.fs"), lattice: "fcc" });
  const error = await solve({ crystal, defects: [{ kind: "dumbbell" }] }, { solver, coreRadius: 7 }).catch(
    (cause) => cause,
  );
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/fcc host is transforming/);
  expect(error.history.length).toBeLessThan(100);
});

test("a failed study tells of its finished runs, and its error keeps its class and carries them", async () => {
  const crystal = createCrystal({ potential: lennardJones(), lattice: "triangular" });
  const failure = new ConvergenceError("no way");
  const heard: (readonly Run[])[] = [];
  const error: UnfinishedStudy = await study(
    { crystal, defects: [{ kind: "vacancy" }] },
    {
      solver,
      coreRadius: [4, 5, 6],
      onRuns: (runs) => void heard.push(runs),
      onProgress({ coreRadius }) {
        if (coreRadius === 6) throw failure;
      },
    },
  ).catch((cause) => cause);
  expect(error).toBe(failure);
  expect(error.runs?.map(({ solution }) => solution.coreRadius)).toEqual([4, 5]);
  expect(heard.map((runs) => runs.length)).toEqual([1, 2]);
});
