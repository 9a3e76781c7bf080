// Each kind of report, as the command writes it, in a real browser. Those of plain runs are in output.test.ts.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder } from "./command.js";
import { open } from "./output-browser.js";

const { folder, json, write } = commandInFolder();
const [COPPER, IRON] = ["-p Cu_mishin1.eam.alloy", "-p Fe_mm.eam.fs"];
write("dft.csv", "name,DFT,Experiment\nvacancy,1.07,1.28 ± 0.05\nvacancy_migration,0.72,0.71\n");
write(
  "sweep.toml",
  '[potential]\nfile = "Cu_mishin1.eam.alloy"\n[[defect]]\nkind = "vacancy"\n[sweep]\n"method.cells" = [3, 4]',
);

/** The command of each kind, and some figures that it must have. One that is named first as `atoms` or `moves` is in 3D. */
const REPORTS: Record<string, [line: string, ...figures: string[]]> = {
  vacancy: [`defect vacancy ${COPPER} --cells 4`, "atoms"],
  barrier: [`barrier vacancy --to 1/2,1/2,0 ${COPPER} --cells 4`, "moves", "path"],
  peierls: [`barrier dislocation --burgers 1/2[111] ${IRON} --r-core 8`, "atoms", "path", "moves"],
  boundary: [`defect boundary --plane 112 ${IRON} --tolerance 1e-2`, "atoms", "layers"],
  "gamma-line": [`gamma --plane 111 --along 1/6[11-2] --points 5 ${COPPER} --tolerance 1e-2`, "gamma-line"],
  "gamma-surface": [`gamma --plane 111 --points 7 ${COPPER} --tolerance 1e-2`, "gamma-surface"],
  "line-map": [`binding-map vacancy --burgers 1/2[111] --within 2 --periods 3 ${IRON} --r-core 8 -j 1`],
  "plane-map": [
    `binding-map vacancy --near surface --plane 111 --within 1.5 ${COPPER} --tolerance 0.05 -j 1`,
  ],
  crack: [
    "crack -p lj --lattice triangular --plane 0,1 --r-core 7,10",
    "atoms",
    "load",
    "tip-before",
    "tip-after",
  ],
  diffusion: ["diffusion self -p lj --lattice triangular --temperature 0.1,0.15 -j 1", "arrhenius"],
  adaptive: [
    "run micro-crack --adapt --max-dof 1500 --set method.r_core=4 --set method.reference_r_core=12",
    "indicators",
  ],
  sweep: ["sweep sweep.toml -j 1"],
  survey: [
    `survey ${COPPER} -p Cu_u3.eam --rows c*1,vacancy*,unstable* --tolerance 1e-2 --compare dft.csv -j 1`,
    "vacancies",
    "vacancy-migration",
    "unstable-fault-111",
  ],
};

test.for(Object.keys(REPORTS))(
  "the report of a %s fits, offline",
  { tags: ["long"] },
  async (kind, context) => {
    requiresPotentials(context);
    const [line, ...wanted] = REPORTS[kind];
    json(line, "--out", kind);
    const { figures } = await open(
      context,
      join(folder, kind, "report.html"),
      /atoms|moves/.test(wanted[0] ?? ""),
    );
    const files = readdirSync(join(folder, kind, "figures")).map((file) => file.replace(".svg", ""));
    expect(Object.keys(figures).sort()).toEqual(files.map((name) => `figure-${name}`).sort());
    expect(files).toEqual(expect.arrayContaining(wanted));
  },
);
