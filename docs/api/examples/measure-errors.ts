// Shows: errorBetween, displacementAt, renderLogLogPlot
import * as optatc from "optatc";

const crystal = optatc.createCrystal({ potential: optatc.morseEam() });
const at = (coreRadius: number) => optatc.solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius });
const reference = await at(12);
console.log(optatc.displacementAt(reference, [50, 0]));

const runs = [await at(3), await at(5)];
const points = runs.map((run) => [run.dof, optatc.errorBetween(run, reference).relative] as const);
const svg = await optatc.renderLogLogPlot({
  series: [{ name: "h1", points }],
  xLabel: "DoF",
  yLabel: "Error",
});
console.log(svg.length, "characters of SVG");
