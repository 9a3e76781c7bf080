// Diffusion in words and tables, for the terminal and the report.
import type { Diffusion } from "./diffusion-types.js";
import { percent } from "./harmonic.js";
import { readingsOf, unitIn, type QuantityKeys, type Reading } from "./keys.js";
import { fixed, measured, rounded, withEstimate } from "./numbers.js";
import type { Statement } from "./statement.js";
import type { Units } from "./types.js";

/** Entries off the diagonal are shown if one is this share of the largest on it. */
const OFF_DIAGONAL = 1e-4;

function headed(name: string, units: Units, unit: string): string {
  return unitIn(units, unit) ? `${name} (${unit})` : name;
}

function readingText({ quantity, value, estimate = 0 }: Reading, units: Units): string {
  const [number, unit] = [value as number, unitIn(units, quantity.unit)];
  if (quantity.key !== "prefactor") return measured(withEstimate(number, estimate), unit);
  return `${measured(number.toExponential(3), unit)} ± ${percent(estimate / number)}`;
}

/** The Arrhenius fit and the correlation factor, then what they stand on. */
export function diffusionStatements(diffusion: Diffusion, units: Units): Statement[] {
  const { axes = [], rates, masses, table } = diffusion;
  const stated = (part: QuantityKeys<"diffusion">): Statement[] =>
    readingsOf("diffusion", part).map((reading) => ({
      label: reading.quantity.label,
      text: readingText(reading, units),
      reading,
    }));
  const temperatures = table.map(({ temperature }) => temperature);
  const range = [...new Set([Math.min(...temperatures), Math.max(...temperatures)])].map((own) =>
    rounded(own, 6),
  );
  const weights = Object.entries(masses).map(([element, mass]) => `${element} ${rounded(mass, 6)}`);
  return [
    ...stated(diffusion).flatMap((mean, k) => [
      mean,
      ...axes.map((own, axis) => ({ ...stated(own)[k], label: `  along ${"xyz"[axis]}` })),
    ]),
    { label: "Fit", text: `D = D₀ exp(−Q / k_B T) at ${measured(range.join(" to "), unitIn(units, "K"))}` },
    { label: "Rates", text: `${rates} and harmonic, at zero pressure. Anharmonicity is left out` },
    { label: "Masses", text: measured(weights.join(", "), unitIn(units, "g/mol")) },
  ];
}

/** The coefficient at each temperature: the headings, then the rows. */
export function coefficientRows({ table, axes }: Diffusion, units: Units): string[][] {
  const entries = table[0].coefficient.flatMap((row, i) => row.map((_, j) => [i, j]).slice(i));
  const shown = entries.filter(([i, j]) =>
    i === j
      ? axes || i === 0
      : table.some(
          ({ coefficient }) => Math.abs(coefficient[i][j]) > OFF_DIAGONAL * Math.max(...coefficient.flat()),
        ),
  );
  const names = shown.map(([i, j]) => (shown.length > 1 ? `D_${"xyz"[i]}${"xyz"[j]}` : "D"));
  return [
    [
      headed("T", units, "K"),
      ...names.map((name) => headed(name, units, "m²/s")),
      "error",
      "correlation factor",
    ],
    ...table.map((row) => [
      rounded(row.temperature, 6),
      ...shown.map(([i, j]) => row.coefficient[i][j].toExponential(3)),
      percent(row.relative_error_estimate),
      row.correlation_factor.toPrecision(4),
    ]),
  ];
}

/** The distinct states: the headings, then the rows. */
export function stateRows({ states }: Diffusion, units: Units): string[][] {
  const binds = states.some((state) => state.binding_energy !== undefined);
  return [
    [
      "state",
      "forms",
      headed("energy", units, "eV"),
      "entropy (k_B)",
      ...(binds ? [headed("binding", units, "eV")] : []),
    ],
    ...states.map(({ binding_energy: binding, ...state }) => [
      state.name,
      String(state.multiplicity),
      withEstimate(state.energy, state.energy_error_estimate),
      withEstimate(state.entropy, state.entropy_error_estimate),
      ...(binds
        ? [binding === undefined ? "" : withEstimate(binding, state.binding_energy_error_estimate)]
        : []),
    ]),
  ];
}

/** The distinct jumps: the headings, then the rows. */
export function jumpRows({ jumps }: Diffusion, units: Units): string[][] {
  return [
    [
      "jump",
      "from",
      "to",
      "ways",
      headed("length", units, "Å"),
      headed("barrier", units, "eV"),
      headed("attempt frequency", units, "THz"),
    ],
    ...jumps.map((jump, k) => [
      String(k + 1),
      jump.from,
      jump.to,
      rounded(jump.multiplicity, 4),
      fixed(jump.length, 3),
      withEstimate(jump.barrier, jump.barrier_error_estimate),
      withEstimate(jump.attempt_frequency, jump.attempt_frequency_error_estimate),
    ]),
  ];
}
