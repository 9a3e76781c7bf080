import { expect, test } from "vitest";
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
