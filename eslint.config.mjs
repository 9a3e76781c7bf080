// Run this through Nx (`npm run lint`): without its project graph, the boundary rule is skipped.
import nx from "@nx/eslint-plugin";
import typescript from "typescript-eslint";
import imports from "./tools/import-rules.mjs";

/** The layers, lowest first, each with those that its source may import. A package states its layer in the `nx.tags` of its package.json. */
const LAYERS = {
  core: [],
  linalg: ["core"],
  kernels: ["core", "linalg"],
  algebra: ["core", "linalg", "kernels"],
  solvers: ["core", "linalg", "kernels", "algebra"],
  search: ["core", "linalg"],
  tables: ["core"],
  child: ["core", "linalg"],
  objective: ["core", "linalg"],
  guards: ["core", "linalg", "tables"],
  testing: ["core", "linalg", "tables", "guards", "objective"],
  plugin: ["core", "tables"],
  engine: ["core", "linalg", "child"],
  geometry: ["core", "linalg"],
  mesh: ["core", "linalg", "geometry"],
  model: ["core", "linalg", "kernels", "geometry", "mesh", "model"],
  harmonic: ["core", "linalg", "kernels", "geometry", "model"],
  structures: ["core", "linalg", "geometry"],
  material: ["core", "linalg", "geometry", "model", "harmonic", "structures"],
  defects: ["core", "linalg", "geometry", "model", "harmonic", "structures", "material"],
};
LAYERS.method = [...LAYERS.defects, "defects", "kernels", "algebra", "mesh", "search", "objective"];
LAYERS.studies = [...LAYERS.method, "method"];
LAYERS.results = ["core"];
LAYERS.output = ["core", "linalg", "results"];
for (const layer of ["experiment", "sweep", "survey", "library"]) LAYERS[layer] = Object.keys(LAYERS);
LAYERS.app = Object.keys(LAYERS);

const depConstraints = Object.entries(LAYERS).map(([layer, below]) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: below.map((name) => `layer:${name}`),
}));

export default typescript.config(
  { ignores: ["**/generated/", "**/dist/", "packages/python/build/", "site/", "out/", "tmp/", ".nx/"] },
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      // Such an interface gives a derived type a name, and a page that lists its members.
      "@typescript-eslint/no-empty-object-type": ["error", { allowInterfaces: "with-single-extends" }],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{packages,packages/*,apps}/*/{src,assembly}/**/*.ts", "tools/**/*.ts"],
    ignores: ["tools/test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript coerces nothing, so its == is strict.
  { files: ["packages/*/*/assembly/**/*.ts"], rules: { eqeqeq: "off" } },
  {
    files: ["{packages,packages/*,apps}/*/src/**/*.ts"],
    plugins: { "@nx": nx },
    rules: {
      "@nx/enforce-module-boundaries": [
        "error",
        {
          depConstraints,
          checkDynamicDependenciesExceptions: ["@optatc/.*"],
        },
      ],
    },
  },
  {
    files: ["{packages,packages/*,apps}/*/test/**/*.ts"],
    plugins: { imports },
    rules: { "imports/tests-stay-low": ["error", Object.keys(LAYERS)] },
  },
  {
    files: ["packages/plugins/{potential,engine,solver}-*/src/**/*.ts"],
    // That one is no plugin: `optatc/plugin` exports it.
    ignores: ["packages/plugins/engine-child/**"],
    plugins: { imports },
    rules: { "imports/plugins-stay-outside": "error" },
  },
  {
    files: ["{packages,packages/*}/*/src/**/*.ts"],
    ignores: ["packages/*/{experiment,sweep,survey,engine-*}/**"],
    rules: {
      "no-console": "error",
      "no-restricted-imports": [
        "error",
        {
          patterns: [{ regex: "^(node:)?(fs|child_process)", message: "The mathematics touches no files." }],
        },
      ],
    },
  },
);
