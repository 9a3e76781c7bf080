import type { SitePotential } from "@optatc/core";

/** The potential on a fixed stencil of `shells` shells. Neighbours beyond its own cutoff still count for nothing. */
export function withShells(potential: SitePotential, shells: number): SitePotential {
  const { name, cutoff, species, units, crystals } = potential;
  if (potential.shells !== undefined) return { ...potential, shells };
  let [bonds, slopes] = [new Float64Array(0), new Float64Array(0)];
  let [neighbourSpecies, sources] = [new Int32Array(0), new Int32Array(0)];
  const evaluate: SitePotential["evaluate"] = (site, gradient) => {
    if (sources.length < site.count) {
      [bonds, slopes] = [new Float64Array(3 * site.count), new Float64Array(3 * site.count)];
      [neighbourSpecies, sources] = [new Int32Array(site.count), new Int32Array(site.count)];
    }
    let count = 0;
    for (let k = 0; k < site.count; k++) {
      let square = 0;
      for (let axis = 0; axis < 3; axis++)
        square += (bonds[3 * count + axis] = site.bonds[3 * k + axis]) ** 2;
      if (square >= cutoff * cutoff) continue;
      neighbourSpecies[count] = site.neighbourSpecies[k];
      sources[count++] = k;
    }
    const energy = potential.evaluate(
      { species: site.species, count, bonds, neighbourSpecies },
      slopes.fill(0),
    );
    for (let k = 0; k < count; k++)
      for (let axis = 0; axis < 3; axis++) gradient[3 * sources[k] + axis] = slopes[3 * k + axis];
    return energy;
  };
  return { name, cutoff, shells, species, units, crystals, evaluate };
}
