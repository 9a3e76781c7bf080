import { ConvergenceError } from "@optatc/core";
import type { Mechanism, Slit } from "@optatc/defects";
import type { Branch, NoRest } from "./branch.js";
import type { Predictions } from "./predictions.js";
import { intensityText } from "./units.js";

const VERBS: Readonly<Record<Mechanism["event"], string>> = {
  cleavage: "cleaves",
  emission: "emits a dislocation",
  transformation: "transforms",
};

/** Says why a tip rests under no load. */
export function withoutRest(
  { host, notch }: Slit,
  { tip, low, high }: NoRest,
  { griffith, rice }: Predictions,
): ConvergenceError {
  const text = (k: number): string => intensityText(host, k);
  const theory = `Griffith's K is ${text(griffith.k)}${rice ? `, and Rice's ${text(rice.k)}` : ""}.`;
  const blunter = notch[0] === notch[1] ? "Blunt it with --blunt 2" : "Blunt it more with --blunt";
  const verb = high && VERBS[tip.mechanism(high).event];
  if (!high)
    return new ConvergenceError(
      `The crack heals under every load up to ${text(low?.k ?? 0)}. ${theory} ${blunter}.`,
    );
  if (!low)
    return new ConvergenceError(
      `The tip ${verb} under every load down to ${text(high.k)}, so the crystal cannot hold this crack. ${theory} Try another plane, front or --blunt.`,
    );
  const first =
    high.fate === "slips" ? `The crack heals before it ${verb}` : "The lattice does not trap this crack";
  return new ConvergenceError(
    `${first}: it closes below K = ${text(low.k)} and ${verb} above that, so its tip rests under no load. ${theory} ${blunter}.`,
  );
}

/** Says why a tip does not reach the load that was given. */
export function beyondRange({ host }: Slit, { lost, end, until }: Branch): ConvergenceError {
  const verb = !lost || lost.state.fate === "heals" ? "heals" : VERBS[lost.tip.mechanism(lost.state).event];
  const cure = until > end ? "Give a lower K" : "Give a higher K or --blunt";
  return new ConvergenceError(
    `No region can hold the tip at K = ${intensityText(host, until)}: it ${verb} at about ${intensityText(host, end)}. ${cure}, or leave out --k to find the range.`,
  );
}

/** Says that the elements would begin where the crystal is unstable. */
export function tooStrained({ host }: Slit, k: number, coreRadius: number): ConvergenceError {
  return new ConvergenceError(
    `The crystal is unstable, or nearly so, under the strain of the crack's far field, at K = ${intensityText(host, k)} and as far out as r_core = ${coreRadius}. Give a larger r_core, or check that the potential holds this lattice (optatc bulk).`,
  );
}

/** Says that nothing happens under any load that is tried. */
export function withoutEvent({ host }: Slit, { until }: Branch): ConvergenceError {
  return new ConvergenceError(
    `The tip neither advances nor emits up to K = ${intensityText(host, until)}, far above Griffith's K. Try a smaller --blunt.`,
  );
}
