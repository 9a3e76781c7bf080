import type { DefectTable } from "@optatc/experiment";
import type { Host } from "../host.js";
import { readEnergy, sumOf, type PlannedRow } from "../quantity.js";
import { pairsOf, type DistinctSite } from "../sites.js";
import { holesOf } from "./interstitials.js";
import { barrierRow, bindingRow, relaxing, stateRows, type State } from "./state.js";
import { vacancyAt } from "./vacancies.js";

/** The elements that are small enough to dissolve between the sites. */
const SMALL = ["H", "He", "B", "C", "N", "O"];

/** The row of the energy that it takes to move a solute from its own most stable crystal into the host. */
function solutionRow(host: Host, group: string, element: string, state: State): PlannedRow[] {
  const own = host.structures.get(element)?.find(({ stable }) => stable);
  if (!own || SMALL.includes(element)) return [];
  const counted = host.bulk.chemical_potentials?.[element] ?? 0;
  const crystal = {
    value: counted - own.energy,
    error_estimate: host.errors.energy,
    stable: true,
    status: "done" as const,
  };
  return [
    {
      name: `${state.name}_solution_energy`,
      group,
      description: `${state.words}, energy of solution from ${own.lattice} ${element}`,
      unit: host.units.energy,
      find: (desk) => sumOf([readEnergy(desk.ask(relaxing(state))), crystal]),
    },
  ];
}

/** The rows of one foreign element. `energy` says what their energies are. */
export function soluteRows(
  host: Host,
  sites: readonly DistinctSite[],
  element: string,
  energy: string,
): PlannedRow[] {
  const group = `Solute ${element}`;
  const soluteAt = (at: readonly number[]): DefectTable => ({ kind: "substitution", element, at });
  const onSites = sites.flatMap((site) => {
    const alone = sites.length === 1;
    const tag = alone ? element : `${element}_on_${site.tag}`;
    const solute = soluteAt(site.at);
    const state = {
      name: `solute_${tag}`,
      words: `${element} on a${alone ? "" : ` ${site.tag}`} site`,
      defect: [solute],
    };
    const pairs = pairsOf(host, site).slice(0, alone ? 2 : 1);
    const [{ at: next }] = pairs;
    const exchange = {
      name: `solute_vacancy_${tag}_exchange`,
      words: `Exchange of ${element} with a vacancy`,
      defect: [solute, vacancyAt(next)],
    };
    return [
      ...stateRows(host, group, [state], energy),
      ...(alone ? solutionRow(host, group, element, state) : []),
      ...pairs.map(({ tag: shell, words, at }) =>
        bindingRow(host, group, {
          name: `solute_vacancy_${tag}_${shell}`,
          words: `${state.words} and a vacancy, ${words}`,
          defect: [solute, vacancyAt(at)],
        }),
      ),
      ...(alone && !SMALL.includes(element) && host.bulk.lattice !== "diamond"
        ? [barrierRow(host, group, exchange, [soluteAt(next), vacancyAt(site.at)])]
        : []),
    ];
  });
  const holes = (SMALL.includes(element) ? holesOf(host) : []).map(({ name, words, defect: [hole] }) => ({
    name: `solute_${element}_${name}`,
    words: `${words} ${element}`,
    defect: [{ ...hole, element }],
  }));
  return [...onSites, ...stateRows(host, group, holes, energy)];
}
