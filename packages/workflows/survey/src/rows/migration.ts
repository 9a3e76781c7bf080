import { spanningHops } from "@optatc/experiment";
import type { Host } from "../host.js";
import {
  isPending,
  noted,
  readBarrier,
  unanswered,
  type Desk,
  type Finding,
  type PlannedRow,
} from "../quantity.js";
import type { State } from "./ending.js";
import { falling, lowestOf, settling } from "./state.js";

/** Only the place of the lowest state is wanted from its second run, which takes this many tolerances. */
const PLACE_SLACK = 30;

/** The row of an interstitial's barrier, from the lowest of its states to the nearest of the same kind. */
export function interstitialMigrationRow(
  host: Host,
  heading: Omit<PlannedRow, "find" | "unit">,
  states: readonly State[],
): PlannedRow {
  const find = (desk: Desk): Finding => {
    const { index, ...lowest } = lowestOf(
      desk,
      states.map((state) => settling(desk, state)),
    );
    if (index === undefined || lowest.error) return lowest;
    const place = desk.ask({
      ...falling(states[index]),
      label: `${heading.name}, first state`,
      slack: PLACE_SLACK,
      optional: false,
    });
    if (!place.footprint) return unanswered(place);
    const { name, hops, suffice } = spanningHops(host.crystal, place.footprint);
    const points = hops.map((hop, k) =>
      desk.ask({
        label: `${heading.name}, path ${k + 1}`,
        ...hop,
        optional: true,
        method: { follow_soft_mode: true },
      }),
    );
    const awaited = points.find(isPending);
    if (awaited) return unanswered(awaited);
    const barriers = points.map(readBarrier);
    const upTo = (most: number): number[] =>
      barriers.flatMap(({ value = Infinity }, k) => (value <= most ? k : []));
    const [least] = barriers
      .filter(({ value }) => value !== undefined && suffice(upTo(value)))
      .sort(({ value: one = 0 }, { value: other = 0 }) => one - other);
    if (!least)
      return (
        barriers.find(({ error }) => error) ?? {
          status: "failed",
          error: "No jump to a nearest neighbour leads through the crystal.",
        }
      );
    const which =
      barriers.length > 1
        ? `the least barrier over which its ${barriers.length} shortest jumps lead all through the crystal`
        : "its shortest jump";
    return noted(
      least,
      `The lowest state is the ${name.replace(/hedral$/, "$& site")}, and this is ${which}.`,
    );
  };
  return { ...heading, unit: host.units.energy, find };
}
