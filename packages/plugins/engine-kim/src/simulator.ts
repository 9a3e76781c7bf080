import { readFileSync } from "node:fs";
import { EngineError } from "@optatc/core";
import type { Api } from "./api.js";

/** A simulator model: LAMMPS commands, and the files that they name. */
export interface SimulatorModel {
  readonly species: readonly string[];
  /** The commands, with {@link ATOM_TYPES} where the elements of the atom types belong. */
  readonly commands: string;
  /** The content of each file by its name, a byte to a character. */
  readonly files: Readonly<Record<string, string>>;
}

/** Stands for the list of elements in a simulator model's commands. */
export const ATOM_TYPES = "ATOM_TYPES";

/** Unpacks a simulator model, so that any LAMMPS with its pair style can run it, whichever KIM API that has, if any. */
export function readSimulatorModel({ func }: Api, name: string): SimulatorModel {
  const [created, count, text, other] = [[null], [0], [""], [""]];
  if (func("int KIM_SimulatorModel_Create(const char *, _Out_ void **)")(name, created))
    throw new EngineError("The model cannot be created.");
  const call = (routine: string, parameters: string, ...values: unknown[]): void =>
    void func(`void KIM_SimulatorModel_${routine}(void *${parameters && `, ${parameters}`})`)(
      created[0],
      ...values,
    );
  const counted = (routine: string): number[] => {
    call(routine, "_Out_ int *", count);
    return [...Array(count[0]).keys()];
  };
  const textAt = (routine: string, ...indices: number[]): string => {
    call(routine, `${"int, ".repeat(indices.length)}_Out_ const char **`, ...indices, text);
    return text[0];
  };
  try {
    call("GetSimulatorNameAndVersion", "_Out_ const char **, _Out_ const char **", text, other);
    if (text[0] !== "LAMMPS")
      throw new EngineError(`This simulator model is for ${text[0]}. Only those for LAMMPS are supported.`);
    call("OpenAndInitializeTemplateMap", "");
    call("AddTemplateMap", "const char *, const char *", "atom-type-sym-list", ATOM_TYPES);
    call("AddTemplateMap", "const char *, const char *", "atom-type-num-list", ATOM_TYPES);
    call("CloseTemplateMap", "");
    const fields = new Map(
      counted("GetNumberOfSimulatorFields").map((field) => {
        call("GetSimulatorFieldMetadata", "int, _Out_ int *, _Out_ const char **", field, count, other);
        return [
          other[0],
          Array.from({ length: count[0] }, (_, line) => textAt("GetSimulatorFieldLine", field, line)),
        ];
      }),
    );
    const folder = `${textAt("GetParameterFileDirectoryName")}/`;
    const names = counted("GetNumberOfParameterFiles").map((k) => textAt("GetParameterFileBasename", k));
    const lines = [
      ...(fields.get("model-init") ?? []),
      ...(fields.get("model-defn") ?? []),
      `units ${fields.get("units")?.[0] ?? "metal"}`,
    ];
    return {
      species: counted("GetNumberOfSupportedSpecies").map((k) => textAt("GetSupportedSpecies", k)),
      commands: lines.join("\n").replaceAll(folder, ""),
      files: Object.fromEntries(names.map((file) => [file, readFileSync(folder + file, "latin1")])),
    };
  } finally {
    func("void KIM_SimulatorModel_Destroy(_Inout_ void **)")(created);
  }
}
