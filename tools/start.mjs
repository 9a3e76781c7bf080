// `npm start`: the paper's convergence table, then a vacancy in copper, each with its report.
import { join } from "node:path";
import { execute, root } from "./setup.mjs";

const runs = [
  ["run", "paper", "--out", "out/paper"],
  ["defect", "vacancy", "--potential", "gupta", "--element", "Cu", "--out", "out/copper-vacancy"],
];
for (const args of runs) {
  console.log(`\n$ optatc ${args.join(" ")}\n`);
  execute(process.execPath, [join(root, "dist", "cli.js"), ...args], { cwd: root });
}
