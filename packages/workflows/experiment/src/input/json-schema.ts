import * as z from "zod/mini";
import { VECTOR_KEYS } from "./directions.js";
import { experimentSchema, POTENTIAL_KINDS, POTENTIAL_PLUGIN } from "./schema.js";

/** Lets editors take a vector as text, which `parseExperiment` turns into numbers before the schema sees it. */
function allowPrintedVectors(key: string, value: z.core.JSONSchema.BaseSchema): unknown {
  if (!VECTOR_KEYS.includes(key)) return value;
  const { description, ...numbers } = value;
  return { description, anyOf: [numbers, { type: "string" }] };
}

/** The JSON Schema of the experiment file, in the draft that TOML editors read. */
export function jsonSchema(): object {
  const schema = experimentSchema(z.union([...Object.values(POTENTIAL_KINDS), POTENTIAL_PLUGIN]));
  const document = { title: "OptAtC experiment", ...z.toJSONSchema(schema, { target: "draft-7" }) };
  return JSON.parse(JSON.stringify(document, allowPrintedVectors)) as object;
}
