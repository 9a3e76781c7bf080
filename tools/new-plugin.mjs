// Usage: node tools/new-plugin.mjs potential|solver FOLDER [OPTATC]
// Writes a plugin package, with a passing conformance test, into a new or empty folder.
// OPTATC is where npm finds optatc: a tarball's absolute path, or a git URL. The default is this checkout.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

const potentialSource = (name) => `import { pairPotential } from "optatc";

const depth = 0.3429; // eV
const stiffness = 1.3588; // 1/Å
const distance = 2.866; // Å
const cutoff = 6.5; // Å

/** A Morse potential. The last factor takes its energy and force smoothly to zero at the cutoff. */
export default pairPotential({
  name: "${name}",
  cutoff,
  lattice: "fcc",
  a: 3.7,
  energy(r) {
    const decay = Math.exp(-stiffness * (r - distance));
    return depth * decay * (decay - 2) * (1 - (r / cutoff) ** 8) ** 3;
  },
});
`;

const solverSource = (name) => `import { type LinearSolver, MatrixError, multiply } from "optatc";

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, k) => sum + value * b[k], 0);

/** Conjugate gradients. */
const solver: LinearSolver = {
  name: "${name}",
  kinds: ["positive-definite"],
  factorize: (matrix) => ({
    solve(rhs, tolerance = 1e-13) {
      const solution = new Float64Array(matrix.size);
      const image = new Float64Array(matrix.size);
      const residual = rhs.slice();
      const direction = rhs.slice();
      const rounding = 1e-15 * Math.sqrt(dot(matrix.values, matrix.values));
      let square = dot(rhs, rhs);
      const goal = tolerance ** 2 * square;
      for (let iteration = 0; square > goal; iteration++) {
        multiply(matrix, direction, image);
        const curvature = dot(direction, image);
        if (!(curvature > rounding * dot(direction, direction)) || iteration > 100 + 10 * matrix.size)
          throw new MatrixError("The matrix is singular or not positive definite.");
        const step = square / curvature;
        direction.forEach((value, k) => (solution[k] += step * value));
        image.forEach((value, k) => (residual[k] -= step * value));
        const previous = square;
        square = dot(residual, residual);
        residual.forEach((value, k) => (direction[k] = value + (square / previous) * direction[k]));
      }
      return solution;
    },
  }),
};

export default solver;
`;

const KINDS = {
  potential: {
    source: potentialSource,
    check: "checkPotential",
    use: "Use it with `npx optatc defect vacancy --potential ./index.ts`.",
  },
  solver: {
    source: solverSource,
    check: "checkSolver",
    use: 'Use it with `plugin = "./index.ts"` in the `[solver]` table of an experiment file.',
  },
};

const testSource = (check) => `import { test } from "node:test";
import { assertConforms, ${check} } from "optatc/testing";
import plugin from "./index.js";

test("the plugin keeps its contract", async () => assertConforms(await ${check}(plugin)));
`;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const [kind, target, optatc = `file:${resolve(root)}`] = process.argv.slice(2);
if (!Object.hasOwn(KINDS, kind) || !target)
  refuse("Usage: node tools/new-plugin.mjs potential|solver FOLDER [OPTATC]");
const folder = resolve(target);
if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0))
  refuse(`${folder} exists and is not an empty folder. Choose another name.`);

const words = basename(folder)
  .toLowerCase()
  .match(/[a-z0-9]+/g);
const name = words?.join("-") ?? `my-${kind}`;
const { source, check, use } = KINDS[kind];
const { version, dependencies, devDependencies } = JSON.parse(
  readFileSync(join(root, "package.json"), "utf8"),
);
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const files = {
  "package.json": json({
    name,
    version: "0.1.0",
    description: `A ${kind} plugin for OptAtC`,
    type: "module",
    exports: "./index.ts",
    files: ["index.ts"],
    scripts: { test: "jiti conformance.test.ts", typecheck: "tsc" },
    peerDependencies: { optatc: `>=${version}` },
    devDependencies: {
      "@types/node": devDependencies["@types/node"],
      jiti: dependencies.jiti,
      optatc,
      typescript: devDependencies.typescript,
    },
  }),
  "tsconfig.json": json({
    compilerOptions: {
      target: "ES2023",
      module: "NodeNext",
      types: ["node"],
      strict: true,
      skipLibCheck: true,
      noEmit: true,
    },
  }),
  "index.ts": source(name),
  "conformance.test.ts": testSource(check),
  ".gitignore": "node_modules/\n",
  "README.md": `# ${name}\n\nA ${kind} plugin for OptAtC, in \`index.ts\`.\n\n\`\`\`sh\nnpm install\nnpm test\n\`\`\`\n\n${use}\n`,
};
mkdirSync(folder, { recursive: true });
for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text, { flag: "wx" });
console.log(`Wrote the ${kind} plugin ${name} to ${folder}. There, run npm install and npm test.`);
