import { undeformedPoint } from "@optatc/lattice";
import type { Monitor } from "@optatc/core";
import type { CoreRegion, Probed } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import type { State } from "../models/nodes.js";
import type { System } from "../models/system.js";
import { Field } from "./field.js";
import { refuseSlip } from "./slip.js";

/** A core this many spacings from the continuum is held back by it. */
const CLEARANCE = 1.5;

/** What the parts of the problem measure of a state. It throws if one of them has left the region that only atoms cover. */
export function probe(system: System, state: State, { history }: Monitor): Probed {
  const { coreRadius: radius } = system.decomposition;
  const { crystal, centres, probes } = system.reference;
  const { spacing } = crystal.lattice;
  const holds: CoreRegion["holds"] = (position) => {
    const point = undeformedPoint(crystal.lattice, position);
    const reach = Math.max(radius - CLEARANCE * spacing, radius / 2);
    return centres.some((centre) => vec.norm(vec.sub(centre, point)) < reach);
  };
  const found = probes.map((measure) =>
    measure(new Field(system, state).atoms(), { radius, holds, defects: system.defects, history }),
  );
  refuseSlip(system, state, history);
  return Object.assign({}, ...found, { warnings: found.flatMap(({ warnings = [] }) => warnings) }) as Probed;
}
