import type { Study } from "@optatc/core";
import { defined, quantityKeys, type CrackResult } from "@optatc/results";
import type { Crack } from "@optatc/studies";

/** A crack as a study whose runs are those of its last state at rest. */
export function crackStudy(crack: Crack): Study & { crack: Crack } {
  const { runs, toleranceMet, limitedBy } = crack;
  return {
    runs: runs.map(({ tip }) => tip),
    slopes: {},
    predictedSlopes: {},
    toleranceMet,
    limitedBy,
    crack,
  };
}

/** A crack in the layout of a result. `at` is the place of its tip in the frame that was asked for. */
export function crackResult(crack: Crack, at: readonly number[]): CrackResult {
  const { k, event, plane, angle, burgers, riceSystem, rearrangements, frame, tip, periods } = crack;
  return defined({
    k,
    event,
    ...quantityKeys("crack", crack, 3),
    event_plane: plane,
    angle,
    burgers,
    rice_system: riceSystem,
    rearrangements,
    frame,
    tip,
    at,
    periods,
    steps: crack.steps.map(({ k, opening, advance, coreRadius, kind }) => ({
      k,
      opening,
      advance,
      r_core: coreRadius,
      kind,
    })),
    runs: crack.runs.map((run) => quantityKeys("crack", run, 3)),
  });
}
