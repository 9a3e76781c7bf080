// `npm run reference`: writes the JSON Schema of the experiment file, and the reference page.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { jsonSchema, referencePage } from "./reference.js";

const files = {
  "docs/experiment.schema.json": JSON.stringify(jsonSchema(), null, 2),
  "docs/reference.md": referencePage(),
};
for (const [path, text] of Object.entries(files)) writeFileSync(path, `${text}\n`);
execFileSync("npx", ["prettier", "--write", ...Object.keys(files)]);
