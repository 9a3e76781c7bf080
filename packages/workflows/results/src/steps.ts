import { statementOf } from "./answer.js";
import { shownReadings } from "./keys.js";
import type { Findings } from "./types.js";

/** The steps of a barrier as a table, with its heading first. A path with only one gives no rows. */
export function stepRows(result: Findings): string[][] {
  const steps = result.barrier?.steps ?? [];
  if (steps.length < 2) return [];
  const rows = steps.map((step, k) => [
    String(k + 1),
    ...shownReadings("barrier", step).map((reading) => statementOf(reading, result).text),
    step.ends_in ? `the ${step.ends_in}` : k === steps.length - 1 ? "the final state" : "another minimum",
  ]);
  const labels = shownReadings("barrier", steps[0]).map(({ quantity }) => quantity.label);
  return [["Step", ...labels, "Ends in"], ...rows];
}
