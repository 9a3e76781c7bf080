import { rowOf } from "./lib/update";

export { addChild, addEntries, copy, open } from "./lib/front";
export { choleskyPanel, pivotingPanel } from "./lib/panel";
export { backward, forward } from "./lib/substitution";
export { update } from "./lib/update";

/** The number of doubles in a panel for a front of the given size. */
export function panelLength(size: i32): i32 {
  return <i32>(rowOf(0, size + 12) >> 3);
}
