// Run this through Nx (`npm run lint`): without its project graph, the boundary rule is skipped.
import { readdirSync } from "node:fs";
import nx from "@nx/eslint-plugin";
import typescript from "typescript-eslint";

/** The layers that each layer may import. A package states its layer in the `nx.tags` of its package.json. */
const LAYERS = {
  core: [],
  kernels: ["core"],
  geometry: ["core"],
  plugin: ["core"],
  testing: ["core"],
  output: ["core"],
  algebra: ["core", "kernels"],
  solvers: ["core", "kernels", "algebra"],
  model: ["core", "kernels", "geometry"],
  elasticity: ["core", "geometry", "model"],
  coupling: ["core", "kernels", "geometry", "algebra", "model", "elasticity"],
};
LAYERS.app = Object.keys(LAYERS);

const depConstraints = Object.entries(LAYERS).map(([layer, below]) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: below.map((name) => `layer:${name}`),
}));

const projects = readdirSync(new URL("packages", import.meta.url)).map((name) => `@optatc/${name}`);

export default typescript.config(
  { ignores: ["**/generated/", "dist/", "site/", "out/", "tmp/", ".nx/"] },
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{packages,apps}/*/{src,assembly}/**/*.ts", "tools/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript coerces nothing, so its == is strict.
  { files: ["packages/*/assembly/**/*.ts"], rules: { eqeqeq: "off" } },
  {
    files: ["{packages,apps}/*/src/**/*.ts"],
    plugins: { "@nx": nx },
    rules: {
      "@nx/enforce-module-boundaries": [
        "error",
        {
          depConstraints,
          checkDynamicDependenciesExceptions: ["@optatc/.*"],
          // Tests may import any package, so Nx's graph has cycles. The layers allow none in the source.
          ignoredCircularDependencies: projects.map((name) => [name, `!${name}`]),
        },
      ],
    },
  },
  {
    files: ["packages/*/src/**/*.ts"],
    rules: {
      "no-console": "error",
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^(node:)?(fs|child_process)", message: "Only the app touches files." }] },
      ],
    },
  },
);
