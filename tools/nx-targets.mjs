// An Nx plugin that gives every workspace package the same `lint` and `test` targets.
import { dirname } from "node:path";

const targets = (folder) => ({
  lint: { command: `eslint --max-warnings 0 ${folder}` },
  test: { command: `vitest run --passWithNoTests ${folder}/`, dependsOn: ["optatc:build"] },
});

export const createNodesV2 = [
  "{packages,apps}/*/package.json",
  (files) =>
    files.map((file) => [file, { projects: { [dirname(file)]: { targets: targets(dirname(file)) } } }]),
];
