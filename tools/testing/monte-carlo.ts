// Checks of an exported catalogue of events that read nothing but the catalogue.
import type { Diffusion } from "@optatc/experiment";

type Catalogue = Pick<Diffusion, "states" | "jumps" | "forms">;

/** The diagonal of the diffusion tensor at one of a catalogue's temperatures, in its lengths and seconds, by seeded kinetic Monte Carlo. */
export function kineticMonteCarlo(
  { forms, jumps }: Catalogue,
  temperature: number,
  legs = 20_000,
  steps = 100,
): number[] {
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rates = forms.map(({ events }) =>
    events.map(({ jump, weight }) => weight * jumps[jump].rate[temperature]),
  );
  const totals = rates.map((own) => own.reduce((sum, rate) => sum + rate, 0));
  const squares = [0, 0, 0];
  let [form, time] = [0, 0];
  for (let leg = 0; leg < legs; leg++) {
    const way = [0, 0, 0];
    for (let step = 0; step < steps; step++) {
      let left = random() * totals[form];
      const { to, displacement } = forms[form].events[rates[form].findIndex((rate) => (left -= rate) < 0)];
      for (let axis = 0; axis < 3; axis++) way[axis] += displacement[axis];
      time += 1 / totals[form];
      form = to;
    }
    for (let axis = 0; axis < 3; axis++) squares[axis] += way[axis] ** 2;
  }
  return squares.map((square) => square / (2 * time));
}

/** The most by which the flow over a jump differs from that back, as a fraction, at the first temperature. `heat` is k_B T. */
export function worstImbalance({ states, jumps }: Catalogue, heat: number): number {
  const flows = jumps.map(({ from, multiplicity, rate }) => {
    const [state] = states.filter(({ name }) => name === from);
    return Math.log(state.multiplicity * multiplicity * rate[0]) - state.free_energy[0] / heat;
  });
  return Math.max(...jumps.map(({ reverse }, k) => Math.abs(flows[k] - flows[reverse])));
}
