import type { Vibrated } from "@optatc/core";
import type { Statement } from "./statement.js";
import { unitIn } from "./keys.js";
import { bound, decimalsFor, fixed, measured, rounded } from "./numbers.js";
import type { RunResult } from "./run.js";
import type { Findings, HarmonicResult } from "./types.js";

/** How vibrations were computed, in the layout of a result. */
export function harmonicResult({ toleranceMet, ...rest }: Vibrated): HarmonicResult {
  return { ...rest, tolerance_met: toleranceMet, anharmonicity: "left out" };
}

/** A fraction as a percentage, rounded up to two digits. */
export function percent(fraction: number): string {
  return `${Number(bound(100 * fraction))} %`;
}

/** The free energies of a run, or the rates of a barrier, as a table with a row for each temperature. */
export function temperatureStatements({ harmonic, barrier, units }: Findings, run: RunResult): Statement[] {
  const [lists, estimates] = (
    barrier
      ? [
          [barrier.rate, barrier.rate_at_constant_volume],
          [barrier.rate_error_estimate, barrier.rate_at_constant_volume_error_estimate],
        ]
      : [
          [run.free_energy, run.free_energy_at_constant_volume],
          [run.free_energy_error_estimate, run.free_energy_at_constant_volume_error_estimate],
        ]
  ).map((both) => both.filter((own) => own !== undefined)) as [(readonly number[])[], number[]];
  if (!harmonic || lists.length === 0) return [];
  const estimate = Math.max(...estimates);
  const unit = unitIn(units, barrier ? "1/s" : "eV");
  const show = (value: number): string =>
    barrier ? value.toExponential(3) : fixed(value, decimalsFor(value, estimate));
  const rows = harmonic.temperatures.map((temperature, k) => [
    measured(rounded(temperature, 6), unitIn(units, "K")),
    ...lists.map((list) => measured(show(list[k]), unit)),
  ]);
  const error = (): string => (barrier ? percent(estimate) : measured(bound(estimate), unit));
  return [
    {
      label: barrier ? "Rate" : "Free energy",
      rows: [["at", ...["zero pressure", "fixed volume"].slice(0, lists.length)], ...rows],
      text: estimate >= 0 ? `each ± ${error()}` : "no error estimate",
    },
  ];
}

/** What the vibrations of a result stand on. */
export function harmonicStatements({ harmonic, units }: Pick<Findings, "harmonic" | "units">): Statement[] {
  if (!harmonic) return [];
  const masses = Object.entries(harmonic.masses).map(([element, mass]) => `${element} ${rounded(mass, 6)}`);
  return [
    {
      label: "Vibrations",
      text: `harmonic, from cells of ${harmonic.sites.join(", ")} sites. Anharmonicity is left out`,
    },
    { label: "Masses", text: measured(masses.join(", "), unitIn(units, "g/mol")) },
  ];
}
