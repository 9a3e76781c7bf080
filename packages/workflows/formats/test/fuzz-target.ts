import { InputError } from "@optatc/core";
import type { FuzzTarget } from "../../../../tools/fuzz/mutate.js";
import { parseExtxyz, parseStructure, type Configuration } from "../src/index.js";
import { HCP_CIF, SAMPLES } from "./structure-samples.js";

const NAME = "sample.xyz";
const PLAIN = "3\na comment\nCu 0.0 0.0 0.0\nNi 1.8 1.8 0.0\nCu 0.0 1.8D0 -1.8e0\n";

/** Throws unless what a reader accepts is finite and consistent, and a refusal names the file. */
function check(parse: (text: string, name: string) => Configuration, text: string): void {
  try {
    const { species, positions, cell, periodic } = parse(text, NAME);
    if (species.length === 0 || positions.length !== 3 * species.length)
      throw new Error("the sizes disagree");
    if (![...positions, ...(cell ?? []).flat()].every(Number.isFinite))
      throw new Error("a number is not finite");
    if (!species.every((name) => typeof name === "string" && name !== ""))
      throw new Error("a species has no name");
    if (cell?.length !== periodic?.length) throw new Error("the cell and its flags disagree");
  } catch (error) {
    if (error instanceof InputError && !error.message.startsWith(NAME))
      throw new Error(`the message names no file: ${error.message}`, { cause: error });
    throw error;
  }
}

/** The XYZ reader. */
export const xyzFiles: FuzzTarget = {
  samples: [
    PLAIN,
    PLAIN + PLAIN,
    `${PLAIN}VEC1 3.6 0 0\nVEC2 0 3.6 0\n`,
    '2\nLattice="3.6 0.0 0.0 0.1 3.6 0.0 0.0 0.0 3.6" Properties=species:S:1:pos:R:3:free:L:1 note="a \\" b" pbc="T T F"\nCu 0.0 0.1 0.2 T\nNi 1.8 1.8 0.0 F\n',
    "2\npbc=[T, T, T] Lattice = [[3, 0, 0], [0, 3, 0], [0, 0, 3]] Properties=id:I:1:pos:R:3:Z:I:1\n1 0.0 0.1 0.2 29\n2 1.8 1.8 0.0 28\n",
  ],
  run: (text) => check(parseExtxyz, text),
};

/** The reader of every structure format. */
export const structureFiles: FuzzTarget = {
  samples: [...Object.values(SAMPLES), SAMPLES.dump + SAMPLES.dump, HCP_CIF],
  run: (text) => check(parseStructure, text),
};
