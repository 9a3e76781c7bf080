// `npm run reference`: writes the JSON Schema of the experiment file, the reference page and Python's tables.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { PYTHON_TABLES, pythonTables } from "./python-tables.js";
import { jsonSchema, referencePage } from "./reference.js";

const files = {
  "docs/experiment.schema.json": JSON.stringify(jsonSchema(), null, 2),
  "docs/reference.md": referencePage(),
};
for (const [path, text] of Object.entries(files)) writeFileSync(path, `${text}\n`);
writeFileSync(PYTHON_TABLES, pythonTables());
execFileSync("npx", ["prettier", "--write", ...Object.keys(files)]);
