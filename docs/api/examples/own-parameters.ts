// Shows: parseNumber, elementOf, elementOfMass, elementOfNumber, elementHint, closePackedSpacing, didYouMean, reason, maxAbs
import * as plugin from "optatc/plugin";

// A parameter file may name an element by a label, an atomic number or a mass, and write numbers as Fortran does.
const mass = plugin.parseNumber("6.3546D+01") ?? NaN;
console.log(plugin.elementOf("Cu4"), plugin.elementOfNumber(29), plugin.elementOfMass(mass));

// The measured crystal gives an engine the distance at which to try its first atoms.
console.log(plugin.closePackedSpacing(plugin.elementHint("Cu")), "Å");
console.log(plugin.maxAbs(Float64Array.of(0.1, -0.3, 0.2)), "is the largest force component");

try {
  throw new Error(`There is no key "cutof". ${plugin.didYouMean("cutof", ["cutoff", "depth"])}`);
} catch (error) {
  console.log(plugin.reason(error));
}
