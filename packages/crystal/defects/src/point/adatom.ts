import { InputError } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import type { DefectKeys } from "./edit.js";

/** Refuses an adatom in the whole crystal. On a surface it is placed as an interstitial is. */
export function adatom(_crystal: Crystal, _keys: DefectKeys, label: string): never {
  throw new InputError(
    `${label} needs a surface to lie on. Add one, as in optatc defect surface adatom --plane 111.`,
  );
}
