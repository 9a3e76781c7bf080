import type { DefectTable } from "@optatc/experiment";
import type { Host } from "../host.js";
import { isPending, noted, unanswered, type Desk, type Finding, type PlannedRow } from "../quantity.js";
import { pairsOf, type DistinctSite, type Pair } from "../sites.js";
import { barrierRow, bindingRow, isSameState, relaxing, stateRows } from "./state.js";
import type { State } from "./ending.js";

const GROUP = "Vacancies";
/** In diamond, a vacancy's neighbours may bond with one another if they start this share of the way towards it. */
const INWARD = 0.2;

/** The vacancy at a position. */
export const vacancyAt = (at: readonly number[]): DefectTable => ({ kind: "vacancy", at });

/** The row of the hop of a vacancy to a position, from the lowest of its states. */
function migrationRow(
  host: Host,
  hop: Omit<State, "defect">,
  states: readonly State[],
  at: readonly number[],
): PlannedRow {
  const from = ({ defect }: State): PlannedRow =>
    barrierRow(host, GROUP, { ...hop, defect }, [{ ...defect[0], at }]);
  const [plain, contracted] = states;
  if (!contracted) return from(plain);
  const find = (desk: Desk): Finding => {
    const points = states.map((state) => desk.ask(relaxing(state)));
    const awaited = points.find(isPending);
    if (awaited) return unanswered(awaited);
    const [first, second] = points.map(({ runs }) => runs.at(-1));
    const isLower =
      first &&
      second?.stable &&
      !isSameState(first, second) &&
      (second.excess_energy ?? 0) < (first.excess_energy ?? 0);
    if (!isLower) return from(plain).find(desk);
    const finding = from(contracted).find(desk);
    return finding.error ? finding : noted(finding, `It starts from ${contracted.name}, the lower state.`);
  };
  return { ...from(plain), find };
}

/** The distinct hops of a vacancy to the first of its `pairs`, each with the name of its row. */
export function hopsOf(
  { bulk: { lattice } }: Host,
  pairs: readonly Pair[],
): (Omit<State, "defect"> & Pick<Pair, "at">)[] {
  return lattice === "hcp"
    ? pairs.map(({ tag, words, at }) => ({
        name: `vacancy_migration_${tag}`,
        words: `Vacancy migration ${words}`,
        at,
      }))
    : [{ name: "vacancy_migration", words: "Vacancy migration", at: pairs[0].at }];
}

/** The vacancy, its migration and the divacancies of a crystal whose sites are all alike. */
export function vacancyRows(host: Host, site: DistinctSite): PlannedRow[] {
  const { lattice } = host.bulk;
  const pairs = pairsOf(host, site);
  const vacancy = vacancyAt(site.at);
  const states: State[] = [{ name: "vacancy", words: "Vacancy", defect: [vacancy] }];
  if (lattice === "diamond")
    states.push({
      name: "vacancy_contracted",
      words: "Contracted vacancy",
      defect: [{ ...vacancy, inward: INWARD }],
    });
  return [
    ...stateRows(host, GROUP, states),
    ...hopsOf(host, pairs).map(({ at, ...hop }) => migrationRow(host, hop, states, at)),
    ...pairs.map(({ tag, words, at }) =>
      bindingRow(host, GROUP, {
        name: `divacancy_${tag}`,
        words: `Divacancy, ${words}`,
        defect: [vacancy, vacancyAt(at)],
      }),
    ),
  ];
}
