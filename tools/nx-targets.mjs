// An Nx plugin that gives every workspace package its `build`, `typecheck`, `lint` and `test` targets.
// The project graph is that of the `package.json` files. What tests reach beyond it becomes an input of `test`,
// which is how both the cache and `nx affected` learn of it.
import { filesIn, importFinder, reachable } from "./imports.mjs";
import { folderOf, read, workspacePackages } from "./workspace.mjs";

const top = (path) => `{workspaceRoot}/${path}`;
const KERNELS = { projects: ["optatc"], target: "kernels" };
const COMMAND = { projects: ["optatc"], target: "build" };

/** Test code that names `dist`, or starts a sweep's workers, runs the built command. */
const RUNS_COMMAND = /["/]dist["/]/;
/** The folders from which tests open files by name. */
const DATA = ["docs", "examples", "reference", "tools"];

function compilerTargets(folder) {
  const common = {
    cache: true,
    dependsOn: ["^build", KERNELS],
    // A dependency counts by its declarations, so a change inside a function's body stops at its own package.
    inputs: ["source", "compiler", { dependentTasksOutputFiles: "**/*.d.ts", transitive: true }],
  };
  return {
    build: { ...common, command: `node tools/compile.mjs build ${folder}`, outputs: ["{projectRoot}/dist"] },
    typecheck: { ...common, command: `node tools/compile.mjs check ${folder}`, outputs: [] },
  };
}

function testTarget(folder, importsOf, packages) {
  const files = reachable(filesIn(`${folder}/test`), importsOf);
  const code = files.map((file) => read(file).replace(/\bfrom "[^"]+"/g, "")).join("\n");
  const runsCommand = RUNS_COMMAND.test(code);
  const sources = runsCommand
    ? packages.map((other) => other.folder)
    : files.filter((file) => file.includes("/src/")).map(folderOf);
  const outside = [
    ...sources
      .filter((other) => other !== folder)
      .flatMap((other) => [`${other}/src/**/*`, `${other}/assembly/**/*`]),
    ...files.filter((file) => !file.includes("/src/") && folderOf(file) !== folder),
    ...DATA.filter((name) => new RegExp(`"(?:\\.\\./)*${name}["/]|\`(?:\\.\\./)*${name}/`).test(code)).map(
      (name) => `${name}/**/*`,
    ),
  ];
  return {
    command: `vitest run --passWithNoTests ${folder}/`,
    cache: true,
    dependsOn: [runsCommand ? COMMAND : KERNELS],
    inputs: [
      "default",
      "^source",
      "runner",
      ...(runsCommand ? ["bundler"] : []),
      ...[...new Set(outside)].sort().map(top),
    ],
    outputs: [],
  };
}

export const createNodesV2 = [
  "{packages,packages/*,apps}/*/package.json",
  (files) => {
    const [importsOf, packages] = [importFinder(), workspacePackages()];
    return files.map((file) => {
      const folder = folderOf(file);
      const lint = {
        command: `eslint --max-warnings 0 --no-error-on-unmatched-pattern ${folder}`,
        cache: true,
        inputs: ["default", "^manifest", "linter"],
        outputs: [],
      };
      const compiled = filesIn(`${folder}/src`).length > 0 ? compilerTargets(folder) : {};
      const targets = { ...compiled, lint, test: testTarget(folder, importsOf, packages) };
      return [file, { projects: { [folder]: { targets } } }];
    });
  },
];
