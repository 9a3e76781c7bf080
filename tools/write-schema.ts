// `npm run schema`: writes the JSON Schema of the experiment file.
import { writeFileSync } from "node:fs";
import { jsonSchema } from "../packages/workflows/experiment/src/input/json-schema.js";

writeFileSync(
  new URL("../docs/experiment.schema.json", import.meta.url),
  `${JSON.stringify(jsonSchema(), null, 2)}\n`,
);
