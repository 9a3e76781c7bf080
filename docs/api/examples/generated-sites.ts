// Shows: sites, rotations
import fc from "fast-check";
import { gupta } from "optatc";
import { rotations, sites } from "optatc/testing";

// A site's energy does not change when its bonds are turned.
const potential = gupta({ element: "Cu" });
const invariance = fc.property(sites(potential), rotations(), (site, rotation) => {
  const bonds = site.bonds.map((_, k) =>
    rotation[k % 3].reduce((sum, entry, j) => sum + entry * site.bonds[k - (k % 3) + j], 0),
  );
  const gradient = new Float64Array(bonds.length);
  return (
    Math.abs(potential.evaluate(site, gradient) - potential.evaluate({ ...site, bonds }, gradient)) < 1e-9
  );
});
fc.assert(invariance, { seed: 1 });
