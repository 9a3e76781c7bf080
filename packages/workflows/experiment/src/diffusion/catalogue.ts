// The states, jumps and events of an exploration, in the layout of a result.
import { crossingFrequency, type Matrix3 } from "@optatc/core";
import type { Footprint } from "@optatc/defects";
import { totalOf } from "@optatc/estimates";
import { deformedCell } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import {
  defined,
  type Diffusion,
  type DiffusionEvent,
  type DiffusionJump,
  type DiffusionState,
  type Rows,
} from "@optatc/results";
import { namesOf } from "@optatc/studies";
import { footprintResult } from "../footprint.js";
import type { Exploration, Point } from "./exploration.js";

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const energyError = (points: readonly Point[]): number =>
  sum(points.map(({ run }) => run.energy_error_estimate ?? Infinity));

/** The same names, with a number after those that several states share. */
function distinctNames(names: readonly string[]): string[] {
  const count = (name: string, end?: number): number =>
    names.slice(0, end).filter((own) => own === name).length;
  return names.map((name, k) => (count(name) > 1 ? `${name} (${count(name, k + 1)})` : name));
}

/** The catalogue for kinetic Monte Carlo, with rates at the first `count` temperatures. */
export function catalogueOf(
  exploration: Exploration,
  count: number,
): Pick<Diffusion, "states" | "jumps" | "cell" | "forms"> {
  const { crystal, network, points, parts, conditions } = exploration;
  const { dimension } = crystal.lattice;
  const { units } = conditions;
  const temperatures = conditions.temperatures.slice(0, count);
  const heats = temperatures.map((temperature) => units.boltzmann * temperature);
  const names = distinctNames(exploration.names);
  const marksOf = (footprint: Footprint): ReturnType<typeof footprintResult> =>
    footprintResult(footprint, namesOf(crystal));
  const rowsOf = (tensor: Matrix3): Rows => tensor.slice(0, dimension).map((row) => row.slice(0, dimension));
  const dipoleOf = (which: "states" | "saddles", variant: number): Rows | undefined => {
    const { kind, motion } = network[which].variants[variant];
    const { dipole } = points[which][kind];
    return dipole && rowsOf(mat.turn(motion.rotation, dipole));
  };
  const freeError = (own: readonly Point[], heat: number): number =>
    sum(own.map(({ errors }) => totalOf(errors.energy) + heat * totalOf(errors.entropy)));

  const states = points.states.map((point, kind): DiffusionState => {
    const apart = parts.get(kind)?.map((part) => points.states[part]);
    return defined({
      name: names[kind],
      multiplicity: network.states.count(kind),
      energy: point.energy,
      energy_error_estimate: energyError([point]),
      entropy: point.entropy,
      entropy_error_estimate: totalOf(point.errors.entropy),
      free_energy: point.free.slice(0, count),
      free_energy_error_estimate: freeError([point], Math.max(...heats)),
      binding_energy: apart && sum(apart.map(({ energy }) => energy)) - point.energy,
      binding_energy_error_estimate: apart && energyError([point, ...apart]),
      dipole_tensor: point.dipole && rowsOf(point.dipole),
      dipole_tensor_error_estimate: point.run.dipole_tensor_error_estimate,
      footprint: marksOf(network.states.kinds[kind]),
    });
  });

  const jumps: DiffusionJump[] = [];
  const events = network.states.variants.map((): DiffusionEvent[] => []);
  network.steps.forEach(({ ends, footprints, crossings, weight }, kind) => {
    const [first, last, saddle] = [
      jumps.length,
      jumps.length + Number(ends[0] !== ends[1]),
      points.saddles[kind],
    ];
    for (const isBack of last > first ? [false, true] : [false]) {
      const [from, to] = isBack ? ends.toReversed() : ends;
      const [state, path] = [points.states[from], isBack ? footprints.toReversed() : footprints];
      const attempt = Math.exp(saddle.entropy - state.entropy);
      const dipoles = path.map((footprint, k) => {
        const which = k === 1 ? "saddles" : "states";
        return dipoleOf(which, network[which].place(footprint).variant);
      });
      const dipoleError = Math.max(
        ...[state, saddle, points.states[to]].map(({ run }) => run.dipole_tensor_error_estimate ?? NaN),
      );
      jumps.push({
        from: names[from],
        to: names[to],
        reverse: isBack ? first : last,
        multiplicity: ((from === to ? 2 : 1) * network.saddles.count(kind)) / network.states.count(from),
        length: vec.norm(network.wayOf(crossings[0])),
        barrier: saddle.energy - state.energy,
        barrier_error_estimate: energyError([saddle, state]),
        attempt_frequency: attempt,
        attempt_frequency_error_estimate:
          attempt * Math.expm1(totalOf(saddle.errors.entropy) + totalOf(state.errors.entropy)),
        rate: heats.map(
          (heat, k) =>
            units.rate *
            crossingFrequency(units, temperatures[k]) *
            Math.exp((state.free[k] - saddle.free[k]) / heat),
        ),
        rate_error_estimate: Math.max(
          ...heats.map((heat) => Math.expm1(freeError([saddle, state], heat) / heat)),
        ),
        dipole_tensors: { from: dipoles[0], saddle: dipoles[1], to: dipoles[2] },
        ...(dipoleError >= 0 && { dipole_tensors_error_estimate: dipoleError }),
        footprints: { from: marksOf(path[0]), saddle: marksOf(path[1]), to: marksOf(path[2]) },
      });
    }
    for (const crossing of crossings) {
      const { from, to, shift } = crossing;
      const shared = defined({ weight, saddle_dipole_tensor: dipoleOf("saddles", crossing.saddle) });
      const event = (jump: number, goal: number, sign: number): DiffusionEvent => ({
        jump,
        to: goal,
        translation: vec.scale(shift, sign),
        displacement: vec.scale(network.wayOf(crossing), sign),
        ...shared,
      });
      events[from].push(event(first, to, 1));
      events[to].push(event(last, from, -1));
    }
  });

  const forms = network.states.variants.map(({ kind, footprint }, variant) =>
    defined({
      state: names[kind],
      position: network.positionOf(variant),
      footprint: marksOf(footprint),
      dipole_tensor: dipoleOf("states", variant),
      events: events[variant],
    }),
  );
  return { states, jumps, cell: mat.transpose(deformedCell(crystal.lattice)).slice(0, dimension), forms };
}
