import { expect, test } from "vitest";
import { PYTHON_TABLES, pythonTables } from "../python-tables.js";
import { jsonSchema, referencePage } from "../reference.js";
import { read } from "../workspace.mjs";

/** Without the padding that Prettier gives a table. */
const unpadded = (text: string) => text.replace(/ +/g, " ").replace(/-{3,}/g, "---").trim();

test("the published schema is what `npm run reference` writes", () => {
  expect(JSON.parse(read("docs/experiment.schema.json"))).toEqual(jsonSchema());
});

test("so is the reference page", () => {
  expect(unpadded(read("docs/reference.md"))).toBe(unpadded(referencePage()));
});

test("so are the keywords and quantities of the Python package", () => {
  expect(read(PYTHON_TABLES)).toBe(pythonTables());
});

test("Python has a function for each command, which takes that command's keywords", () => {
  const api = read("packages/python/src/optatc/_api.py");
  const taken = Array.from(api.matchAll(/^def (\w+)\([^)]*Unpack\[tables\.(\w+)\]/gm), ([, ...pair]) => pair);
  const wanted = Array.from(
    pythonTables().matchAll(/^class (\w+)\(.*\n +"""The flags of optatc (\S+)\./gm),
    ([, keywords, command]) => [command.replaceAll("-", "_"), keywords],
  );
  expect(Object.fromEntries(taken)).toEqual(Object.fromEntries(wanted));
  expect(wanted).toContainEqual(["binding_map", "BindingMapOptions"]);
});
