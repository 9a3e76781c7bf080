// Shows: Program, findPrograms, readGreeting, askServer, serve
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { askServer, findPrograms, Program, readGreeting } from "optatc/plugin";

// The other program. This one gives every atom an energy of −1, and no force.
writeFileSync(
  "server.mjs",
  `import { serve } from "optatc/plugin";
  serve({ range: 3 }, ({ species, positions }) => ({ energy: -species.length, forces: positions.map(() => 0) }));`,
);

// A ForceEngine passes its `open` and `dispose` on to such a Program, which restarts a program that fails or hangs.
const program = new Program({
  title: "My server",
  prepare: () => ({ command: [findPrograms(["node"])[0], resolve("server.mjs")] }),
  greet: (child): { range: number } => readGreeting(child),
  ask: (child, box) => askServer(child, box),
});
const { range } = program.start();
const pair = { positions: Float64Array.of(0, 0, 0, 2, 0, 0), species: Int32Array.of(0, 0) };
console.log(program.evaluate(pair, range).energy);
program.dispose();
