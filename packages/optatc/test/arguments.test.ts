import { afterEach, expect, it, vi } from "vitest";
import {
  createCrystal,
  createDislocation,
  InputError,
  morseEam,
  solve,
  solvers,
  study,
} from "../src/index.js";

const potential = morseEam({ shells: 1 });
const crystal = createCrystal({ potential, lattice: "triangular" });
const problem = { crystal, defects: [{ kind: "vacancy" as const }] };
const emitted = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
afterEach(() => emitted.mockClear());

it("warns of an unknown key, names the nearest, and still solves", async () => {
  const { warnings } = await solve(
    { crystal, defect: problem.defects } as never,
    { coreRadius: 3, methd: "bqce" } as never,
  );
  expect(warnings).toEqual([
    'problem.defect is not known, and is ignored. Did you mean "defects"?',
    'options.methd is not known, and is ignored. Did you mean "method"?',
  ]);
  expect(emitted.mock.calls.map(([message]) => message)).toEqual(warnings);
});

it("warns of unknown keys at any depth and in every call, and of no known one", async () => {
  const { runs } = await study(
    { crystal, defects: [{ kind: "vacancy", att: [1, 0] }] } as never,
    { coreRadius: [3], method: "bqce" } as never,
  );
  expect(runs[0].solution.warnings.join()).toMatch(/defects\[0\]\.att.*"at".*options\.method .*"methods"/);
  createCrystal({ potential, lattice: "triangular", deformaton: [] } as never);
  createDislocation(crystal, { burgers: [1, 0], stres: 1 } as never);
  expect(emitted.mock.calls.slice(2).join()).toMatch(/"deformation".*"stress"/);
  emitted.mockClear();
  await solve(problem, { coreRadius: 3, method: undefined, strategy: "reduced", threads: 1 });
  expect(emitted).not.toHaveBeenCalled();
});

it("says that the corrected cell has no use for a solver", async () => {
  const { warnings } = await solve(problem, { cells: 8, solver: solvers.dense } as never);
  expect(warnings).toEqual([expect.stringMatching(/^solver\.plugin had no effect: the corrected cell/)]);
  expect((await solve(problem, { cells: 8 })).warnings).toEqual([]);
});

it.each<[object, object, RegExp]>([
  [{}, { strategy: "fast" }, /options\.strategy is "fast"\. Give one of "auto"/],
  [{}, { strategy: "oneshot" }, /Did you mean "one-shot"/],
  [{}, { maxIterations: -1 }, /options\.maxIterations is -1/],
  [{}, { threads: NaN }, /options\.threads is NaN/],
  [{}, { norm: "l2" }, /options\.norm/],
  [{}, { form: "full" }, /options\.form/],
  [{}, { followSoftMode: "no" }, /true or false/],
  [{}, { coreRadius: "3" }, /options\.coreRadius is "3"/],
  [
    {},
    { coreRadius: undefined, core_radius: 3 },
    /coreRadius is missing.*core_radius.*Did you mean "coreRadius"/,
  ],
  [{}, { preconditioner: "jacobi" }, /prepare\(matrix\)/],
  [{ crystal: potential }, {}, /what createCrystal returns/],
  [{ defects: { kind: "vacancy" } }, {}, /problem\.defects .* a list/],
  [{ defects: [{ kind: "vacncy" }] }, {}, /Did you mean "vacancy"/],
  [{ defects: [{ kind: "vacancy", at: [0, NaN] }] }, {}, /defects\[0\]\.at/],
  [{ dislocation: { burgers: [1, 0] } }, {}, /what createDislocation returns/],
  [{ load: { force: [0, 1] } }, {}, /load\.force .* a function/],
])("refuses %j with %j", async (parts, options, message) => {
  const solving = solve({ ...problem, ...parts }, { coreRadius: 3, ...options });
  await expect(solving).rejects.toThrow(InputError);
  await expect(solving).rejects.toThrow(message);
});
