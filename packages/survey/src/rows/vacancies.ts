import type { DefectTable } from "@optatc/experiment";
import type { Host } from "../host.js";
import type { Quantity } from "../quantity.js";
import { pairsOf, type DistinctSite } from "../sites.js";
import { barrierRow, bindingRow, stateRows } from "./state.js";

const GROUP = "Vacancies";

/** The vacancy at a position. */
export const vacancyAt = (at: readonly number[]): DefectTable => ({ kind: "vacancy", at });

/** The vacancy, its migration and the divacancies of a crystal whose sites are all alike. */
export function vacancyRows(host: Host, site: DistinctSite): Quantity[] {
  const pairs = pairsOf(host, site);
  const vacancy = vacancyAt(site.at);
  const hops =
    host.bulk.lattice === "hcp"
      ? pairs.map(({ tag, words, at }) => ({ suffix: `_${tag}`, words: ` ${words}`, at }))
      : [{ suffix: "", words: "", at: pairs[0].at }];
  return [
    ...stateRows(host, GROUP, [{ name: "vacancy", words: "Vacancy", defect: [vacancy] }]),
    ...hops.map(({ suffix, words, at }) =>
      barrierRow(
        host,
        GROUP,
        { name: `vacancy_migration${suffix}`, words: `Vacancy migration${words}`, defect: [vacancy] },
        [vacancyAt(at)],
      ),
    ),
    ...pairs.map(({ tag, words, at }) =>
      bindingRow(host, GROUP, {
        name: `divacancy_${tag}`,
        words: `Divacancy, ${words}`,
        defect: [vacancy, vacancyAt(at)],
      }),
    ),
  ];
}
