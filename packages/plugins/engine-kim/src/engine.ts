import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, type ForceEngine } from "@optatc/core";
import { askServer, Program, readGreeting } from "@optatc/engine-child";
import type { Description } from "./model.js";
import type { SimulatorModel } from "./simulator.js";

/** Which OpenKIM model to evaluate. */
export interface KimOptions {
  /** The model's full name. */
  readonly model: string;
  /** The path of this package's `server.ts`, built. */
  readonly server: string;
  /** The seconds after which a call counts as hung. */
  readonly timeout?: number;
}

/** A portable model's engine, or a simulator model, which is for LAMMPS to run. */
export type KimModel = { readonly engine: ForceEngine } | SimulatorModel;

/** Loads an OpenKIM model in a process of its own, so that a model that crashes or hangs can be reported. */
export function openKimModel({ model, server, timeout }: KimOptions): KimModel {
  if (!/^[A-Za-z_]\w*$/.test(model))
    throw new InputError(
      `"${model}" is no name of an OpenKIM model. Those have only letters, digits and underscores.`,
    );
  const program = new Program<Description>({
    title: `The KIM API with ${model}`,
    timeout,
    prepare(folder) {
      // The API writes its complaints to kim.log, and also finds models in the folder where it runs.
      symlinkSync(".output", join(folder, "kim.log"));
      symlinkSync(resolve(model), join(folder, model));
      return { command: [process.execPath, server, model] };
    },
    greet: readGreeting,
    ask: askServer,
  });
  const description = program.start();
  if ("commands" in description) {
    program.dispose();
    return description;
  }
  const { species, range } = description;
  return {
    engine: {
      name: model,
      range,
      species,
      open: (configuration) => program.open(configuration, range),
      dispose: () => program.dispose(),
    },
  };
}
