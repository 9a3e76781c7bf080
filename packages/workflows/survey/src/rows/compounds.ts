import type { Host } from "../host.js";
import { read, sumOf, type Desk, type Finding, type PlannedRow } from "../quantity.js";
import type { DistinctSite } from "../sites.js";
import { barrierRow, relaxing, stateRows } from "./state.js";
import type { State } from "./ending.js";
import { vacancyAt } from "./vacancies.js";

const vacancyOn = ({ tag, at }: DistinctSite): State => ({
  name: `vacancy_${tag}`,
  words: `${tag} vacancy`,
  defect: [vacancyAt(at)],
});

const antisiteOn = ({ tag, at }: DistinctSite, element: string): State => ({
  name: `antisite_${element}_on_${tag}`,
  words: `${element} on a ${tag} site`,
  defect: [{ kind: "substitution", element, at }],
});

const interstitialOf = (element: string): State => ({
  name: `interstitial_${element}`,
  words: `${element} in the largest hole`,
  defect: [{ kind: "interstitial", element }],
});

/** The groups of separate defects that keep the composition, whose energies need no chemical potential. */
function reactionRows(host: Host, sites: readonly DistinctSite[]): PlannedRow[] {
  const excess = (desk: Desk, state: State): Finding => read(desk.ask(relaxing(state)), "excess_energy");
  const row = (name: string, description: string, states: readonly State[], atomsToBulk = 0): PlannedRow => ({
    name,
    group: "Separate defects at fixed composition",
    description,
    unit: host.units.energy,
    find: (desk) =>
      sumOf(
        states.map((state) => excess(desk, state)),
        atomsToBulk * host.bulk.energy_per_atom,
      ),
  });
  const cell = sites.flatMap((site) => Array<State>(site.count).fill(vacancyOn(site)));
  const swaps = sites.flatMap((site, k) =>
    sites.slice(k + 1).flatMap((other) => (other.element === site.element ? [] : [[site, other]])),
  );
  return [
    row("schottky", `Schottky defect of ${cell.length} vacancies, formation energy`, cell, cell.length),
    ...sites.map((site) =>
      row(`frenkel_${site.tag}`, `${site.tag} Frenkel pair, formation energy`, [
        vacancyOn(site),
        interstitialOf(site.element),
      ]),
    ),
    ...swaps.map(([one, other]) =>
      row(
        `antisite_pair_${one.tag}_${other.tag}`,
        `${one.tag} and ${other.tag} exchanged, formation energy`,
        [antisiteOn(one, other.element), antisiteOn(other, one.element)],
      ),
    ),
  ];
}

/** The rows of a crystal with several kinds of site. `energy` says what their energies are. */
export function compoundRows(host: Host, sites: readonly DistinctSite[], energy: string): PlannedRow[] {
  const elements = [...new Set(host.elements)];
  const each = (group: string, states: readonly State[]): PlannedRow[] =>
    states.flatMap((state) => stateRows(host, group, [state], energy));
  const hops = sites.flatMap((site) => {
    const next = site.neighbours.find(({ element }) => element === site.element);
    const hop = {
      ...vacancyOn(site),
      name: `vacancy_migration_${site.tag}`,
      words: `${site.tag} vacancy to the nearest ${site.element} site`,
    };
    return next ? [barrierRow(host, "Vacancies", hop, [vacancyAt(next.at)])] : [];
  });
  const antisites = sites.flatMap((site) =>
    elements.flatMap((element) => (element === site.element ? [] : [antisiteOn(site, element)])),
  );
  return [
    ...each("Vacancies", sites.map(vacancyOn)),
    ...hops,
    ...each("Antisites", antisites),
    ...each("Interstitials", elements.map(interstitialOf)),
    ...reactionRows(host, sites),
  ];
}
