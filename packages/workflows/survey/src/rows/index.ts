import type { Host } from "../host.js";
import type { PlannedRow } from "../quantity.js";
import { distinctSites } from "../sites.js";
import { bulkRows } from "./bulk.js";
import { compoundRows } from "./compounds.js";
import { dislocationRows } from "./dislocations.js";
import { interstitialRows } from "./interstitials.js";
import { planeRows } from "./planes.js";
import { soluteRows } from "./solutes.js";
import { VOLUMES } from "./state.js";
import { temperatureRows } from "./temperature.js";
import { vacancyRows } from "./vacancies.js";

/** Every row of a host's table, group by group. `harmonic` adds those that need vibrations. */
export function rowsOf(host: Host, harmonic = false): PlannedRow[] {
  const sites = distinctSites(host);
  const elements = [...new Set(host.elements)];
  const counted =
    elements.length === 1 || elements.every((name) => host.bulk.chemical_potentials?.[name] !== undefined);
  const energy = counted ? "formation energy" : "excess energy";
  const rows = [
    ...bulkRows(host),
    ...(sites.length === 1
      ? [...vacancyRows(host, sites[0]), ...interstitialRows(host)]
      : compoundRows(host, sites, energy)),
    ...planeRows(host),
    ...dislocationRows(host),
    ...host.solutes.flatMap((element) => soluteRows(host, sites, element, energy)),
    ...(harmonic ? temperatureRows(host, sites) : []),
  ];
  const groups = rows.map(({ group }) => group);
  const rank = ({ group }: PlannedRow): number => (group === VOLUMES ? groups.length : groups.indexOf(group));
  return rows.sort((one, other) => rank(one) - rank(other));
}
