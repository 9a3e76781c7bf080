import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { SitePotential } from "@optatc/core";
import { parseEam } from "@optatc/potential-eam";
import { POTENTIALS } from "./programs.js";

/** One of Debian's potential files. */
export function eam(name: string): SitePotential {
  return parseEam(readFileSync(join(POTENTIALS, name), "latin1"), name);
}

/** Springs of unit stiffness and unit rest length between nearest neighbours. */
export const springs: SitePotential = {
  name: "springs",
  cutoff: Infinity,
  shells: 1,
  units: "reduced",
  evaluate({ bonds, count }, gradient) {
    let energy = 0;
    for (let k = 0; k < 3 * count; k += 3) {
      const r = Math.hypot(bonds[k], bonds[k + 1], bonds[k + 2]);
      energy += (r - 1) ** 2 / 4;
      for (let c = 0; c < 3; c++) gradient[k + c] = ((r - 1) * bonds[k + c]) / (2 * r);
    }
    return energy;
  },
};
