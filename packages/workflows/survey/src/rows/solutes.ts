import type { DefectTable } from "@optatc/experiment";
import type { Host } from "../host.js";
import { noted, readEnergy, sumOf, type PlannedRow } from "../quantity.js";
import { pairsOf, type DistinctSite } from "../sites.js";
import { holesOf } from "./interstitials.js";
import { interstitialMigrationRow } from "./migration.js";
import { barrierRow, bindingRow, lowestOf, relaxing, settling, stateRows } from "./state.js";
import type { State } from "./ending.js";
import { vacancyAt } from "./vacancies.js";

/** The elements that are small enough to dissolve between the sites. */
export const SMALL = ["H", "He", "B", "C", "N", "O"];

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

/** The row of the energy that a small atom gains by going from its best hole to its best place at a vacancy. */
function trappingRow(
  host: Host,
  group: string,
  site: DistinctSite,
  onSite: State,
  holes: readonly State[],
): PlannedRow {
  const { element } = onSite.defect[0];
  const vacancy = { name: "vacancy", words: "Vacancy", defect: [vacancyAt(site.at)] };
  const pairs = holes.map(({ name, words, defect: [hole] }) => ({
    name: `${name} beside a vacancy`,
    words: `${words.replace(/^./, (first) => first.toLowerCase())} beside the vacancy`,
    defect: [...vacancy.defect, { ...hole, at: site.at }],
  }));
  const trapped = [{ ...onSite, words: `${element} on the vacant site` }, ...pairs];
  return {
    name: `solute_vacancy_${element}_interstitial`,
    group,
    description: `Interstitial ${element} and a vacancy, binding energy`,
    unit: host.units.energy,
    find(desk) {
      const [empty, free, { index, ...bound }] = [[vacancy], holes, trapped].map((states) =>
        lowestOf(
          desk,
          states.map((state) => settling(desk, state)),
        ),
      );
      const parts = [empty, free].map(({ index: _index, ...finding }) => finding);
      const binding = sumOf([
        ...parts,
        bound.value === undefined ? bound : { ...bound, value: -bound.value },
      ]);
      if (binding.value === undefined) return binding;
      return noted(binding, `The bound state relaxes from ${trapped[index ?? 0].words}.`);
    },
  };
}

/** The same row, with a note that its small atom is on a site. Readers would take it to be between the sites. */
function ofSubstitution(row: PlannedRow, element: string): PlannedRow {
  const note = `This is substitutional ${element} with a second empty site beside it, not interstitial ${element} at a vacancy.`;
  return {
    ...row,
    find(desk) {
      const finding = row.find(desk);
      return finding.error ? finding : noted(finding, note);
    },
  };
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
  const isSmall = SMALL.includes(element);
  const alone = sites.length === 1;
  const tagOf = (site: DistinctSite): string => (alone ? element : `${element}_on_${site.tag}`);
  const onSite = (site: DistinctSite): State => ({
    name: `solute_${tagOf(site)}`,
    words: alone ? `Substitutional ${element}` : `${element} on a ${site.tag} site`,
    defect: [soluteAt(site.at)],
  });
  const onSites = sites.flatMap((site) => {
    const [tag, state, solute] = [tagOf(site), onSite(site), soluteAt(site.at)];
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
      ...pairs.map(({ tag: shell, words, at }) => {
        const row = bindingRow(host, group, {
          name: `solute_vacancy_${tag}_${shell}`,
          words: `${state.words} and a vacancy, ${words}`,
          defect: [solute, vacancyAt(at)],
        });
        return isSmall ? ofSubstitution(row, element) : row;
      }),
      ...(alone && !isSmall && host.bulk.lattice !== "diamond"
        ? [barrierRow(host, group, exchange, [soluteAt(next), vacancyAt(site.at)])]
        : []),
    ];
  });
  const holes = (isSmall ? holesOf(host) : []).map(({ name, words, defect: [hole] }) => ({
    name: `solute_${element}_${name}`,
    words: `${words} ${element}`,
    defect: [{ ...hole, element }],
  }));
  // Only a named hole is known to touch the vacancy.
  const canTrap = alone && holes.length > 0 && holes.every(({ defect: [hole] }) => hole.site);
  return [
    ...onSites,
    ...stateRows(host, group, holes, energy),
    ...(alone && holes.length > 0
      ? [
          interstitialMigrationRow(
            host,
            {
              name: `solute_${element}_migration`,
              group,
              description: `Migration of interstitial ${element}, barrier`,
            },
            holes,
          ),
        ]
      : []),
    ...(canTrap ? [trappingRow(host, group, sites[0], onSite(sites[0]), holes)] : []),
  ];
}
