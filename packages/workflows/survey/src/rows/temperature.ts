// The rows that need vibrations: entropies, attempt frequencies and the Arrhenius lines of diffusion.
import type { DefectTable } from "@optatc/experiment";
import { quantitiesOf, readingsOf, unitIn, type QuantityKey, type QuantityKeys } from "@optatc/results";
import type { Host } from "../host.js";
import { findingOf, type Desk, type Finding, type PlannedRow, type Request } from "../quantity.js";
import { pairsOf, type DistinctSite } from "../sites.js";
import type { State } from "./ending.js";
import { holesOf, interstitialStates } from "./interstitials.js";
import { SMALL } from "./solutes.js";
import { lowestOf, settling } from "./state.js";
import { hopsOf, vacancyAt } from "./vacancies.js";

/** The group of the rows that need vibrations. */
export const TEMPERATURE = "Temperature";

type Holder = "run" | "barrier" | "diffusion";

/** A row for each of some quantities of one experiment. `requestOf` may instead say why there is none yet. */
function rowsOf<Of extends Holder>(
  { units }: Host,
  { name, words }: Omit<State, "defect">,
  [holder, ...keys]: readonly [Of, ...QuantityKey<Of>[]],
  requestOf: (desk: Desk) => Omit<Request, "label"> | Finding,
): PlannedRow[] {
  const wanted = quantitiesOf(holder).filter(({ key }) => keys.some((own) => own === key));
  return wanted.map(({ key, label, unit }) => ({
    name: `${name}_${key}`,
    group: TEMPERATURE,
    description: `${words}, ${label.toLowerCase()}`,
    unit: unit === "k_B" ? unit : unitIn(units, unit) || "reduced",
    find(desk) {
      const request = requestOf(desk);
      if (!("defect" in request)) return request;
      const point = desk.ask({
        ...request,
        label: `${name} with vibrations`,
        method: { ...request.method, harmonic: true },
      });
      const part = holder === "run" ? point.runs.at(-1) : point[holder as Exclude<Holder, "run">];
      const reading = readingsOf(holder, (part ?? {}) as QuantityKeys<Of>).find(
        ({ quantity }) => quantity.key === key,
      );
      const why = reading ? undefined : (point.error ?? point.warnings?.at(-1));
      return findingOf({ ...point, error: why }, reading?.value as number | undefined, reading?.estimate);
    },
  }));
}

/** The entropies of the lowest minimum among some states, and its zero-point energy unless the units are reduced. */
function entropyRows(host: Host, heading: Omit<State, "defect">, states: readonly State[]): PlannedRow[] {
  const quantum = host.units.energy === "eV" ? (["zero_point_energy"] as const) : [];
  return rowsOf(
    host,
    heading,
    ["run", "formation_entropy", "formation_entropy_at_constant_volume", ...quantum],
    (desk) => {
      const { index, ...lowest } = lowestOf(
        desk,
        states.map((state) => settling(desk, state)),
      );
      return index === undefined || lowest.error
        ? lowest
        : { defect: states[index].defect, method: { follow_soft_mode: true } };
    },
  );
}

function diffusionRows(
  host: Host,
  name: string,
  words: string,
  defect: DefectTable,
  diffusion = {},
): PlannedRow[] {
  return rowsOf(host, { name, words }, ["diffusion", "activation_energy", "prefactor"], () => ({
    defect: [defect],
    diffusion,
  }));
}

/** The rows of `--harmonic`. A crystal with several kinds of site has only its vacancies' entropies. */
export function temperatureRows(host: Host, sites: readonly DistinctSite[]): PlannedRow[] {
  const alone = (state: State): PlannedRow[] => entropyRows(host, state, [state]);
  if (sites.length > 1)
    return sites.flatMap(({ tag, at }) =>
      alone({ name: `vacancy_${tag}`, words: `${tag} vacancy`, defect: [vacancyAt(at)] }),
    );
  const [site] = sites;
  const vacancy = vacancyAt(site.at);
  const ofSolute = (element: string): PlannedRow[] => {
    const name = `solute_${element}`;
    if (!SMALL.includes(element))
      return alone({
        name,
        words: `Substitutional ${element}`,
        defect: [{ kind: "substitution", element, at: site.at }],
      });
    const holes = holesOf(host).map((hole) => ({
      ...hole,
      name: `${name}_${hole.name}`,
      defect: [{ ...hole.defect[0], element }],
    }));
    return [
      ...entropyRows(
        host,
        { name: `${name}_lowest`, words: `Interstitial ${element} in its best site` },
        holes,
      ),
      ...diffusionRows(host, `${name}_diffusion`, `Diffusion of interstitial ${element}`, {
        kind: "interstitial",
        element,
      }),
    ];
  };
  return [
    ...alone({ name: "vacancy", words: "Vacancy", defect: [vacancy] }),
    ...hopsOf(host, pairsOf(host, site)).flatMap(({ at, ...hop }) =>
      rowsOf(host, hop, ["barrier", "attempt_frequency"], () => ({
        defect: [vacancy],
        final: [vacancyAt(at)],
        method: { constant_volume: false },
      })),
    ),
    ...diffusionRows(host, "self_diffusion", "Self-diffusion by vacancies", vacancy, { self: true }),
    ...entropyRows(
      host,
      { name: "interstitial_lowest", words: "Lowest self-interstitial" },
      interstitialStates(host),
    ),
    ...host.solutes.flatMap(ofSolute),
  ];
}
