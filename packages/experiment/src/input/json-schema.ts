import * as z from "zod/mini";
import { experimentSchema, POTENTIAL_KINDS, POTENTIAL_PLUGIN } from "./schema.js";

/** The JSON Schema of the experiment file, in the draft that TOML editors read. */
export function jsonSchema(): object {
  const schema = experimentSchema(z.union([...Object.values(POTENTIAL_KINDS), POTENTIAL_PLUGIN]));
  return { title: "OptAtC experiment", ...z.toJSONSchema(schema, { target: "draft-7" }) };
}
