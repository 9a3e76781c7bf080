import type { EditedAtom } from "@optatc/core";
import type { Statement } from "./statement.js";
import type { Findings } from "./types.js";

/** Up to this many atoms are listed with their places. More are counted by element. */
const MOST_LISTED = 4;

function atomsText(atoms: readonly EditedAtom[], frame: Findings["frame"]): string {
  if (atoms.length > MOST_LISTED) {
    const elements = [...new Set(atoms.map(({ element }) => element))];
    return elements
      .map((name) => `${atoms.filter(({ element }) => element === name).length} ${name}`)
      .join(", ");
  }
  const listed = atoms.map(
    ({ element, at }) => `${element} at (${at.map((x) => Number(x.toFixed(4))).join(", ")})`,
  );
  return `${listed.join(", ")}${frame ? `, in the ${frame}'s axes` : ""}`;
}

/** The atoms that the point defects remove and add. For a barrier, those of the first state and then of the second. */
export function editStatements({ edits, final_edits: final, frame }: Findings): Statement[] {
  return Object.entries({
    Removed: edits?.removed,
    Added: edits?.added,
    "Finally removed": final?.removed,
    "Finally added": final?.added,
  }).flatMap(([label, atoms]) => (atoms?.length ? { label, text: atomsText(atoms, frame) } : []));
}
