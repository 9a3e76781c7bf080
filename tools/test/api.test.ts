import { expect, test } from "vitest";
import * as optatc from "../../packages/optatc/src/index.js";
import * as plugin from "../../packages/optatc/src/plugin.js";
import * as testing from "../../packages/optatc/src/testing.js";
import { apiExamples } from "../api-examples.mjs";

const functions = Object.entries({ ...optatc, ...plugin, ...testing })
  .filter(([, value]) => typeof value === "function" && !(value.prototype instanceof Error))
  .map(([name]) => name);

test("every public function and class has an example in docs/api/examples that calls it", () => {
  const shown = apiExamples().flatMap(({ shows, code }) => shows.filter((name) => code.includes(`${name}(`)));
  expect(functions.filter((name) => !shown.includes(name))).toEqual([]);
});

test("every example shows something public", () => {
  const astray = apiExamples().filter(({ shows }) => !shows.some((name) => functions.includes(name)));
  expect(astray.map(({ file }) => file)).toEqual([]);
});
