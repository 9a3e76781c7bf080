// The process that holds one OpenKIM model. Its argument is the model's name.
import { InputError } from "@optatc/core";
import { serve } from "@optatc/engine-child";
import { loadApi } from "./api.js";
import { loadModel } from "./model.js";

try {
  const { description, evaluate } = loadModel(await loadApi(), process.argv[2]);
  serve(description, evaluate);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  process.stderr.write(`${error.message}\n`);
  process.exitCode = 1;
}
