import { densityOf } from "@optatc/cauchy-born";
import { InputError, type AtomFields, type Vector3 } from "@optatc/core";
import { deformedCell, isDeformed, type Dislocation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { compile } from "../compile.js";
import { analyseCore } from "../dislocation/core-analysis.js";
import { GlideError } from "../dislocation/probe.js";
import type { Problem } from "../problem.js";
import type { Transition } from "./transition.js";

/** A core that rolls into the nearest valley, or that a stress pushes up its side, goes less than this share of the way to the next. */
const STAYED = 0.75;
/** A core that rests further than this share of that way from where it was put gets its far field moved there. */
const CENTRED = 0.08;

/** The same dislocation, further along its slip plane. */
function moved(dislocation: Dislocation, distance: number): Dislocation {
  const shift: Vector3 = [distance, 0, 0];
  return {
    ...dislocation,
    centre: vec.add(dislocation.centre, shift),
    cores: dislocation.cores.map((core) => vec.add(core, shift)),
    extent: dislocation.extent?.map((point) => vec.add(point, shift)),
    displacement: (position, site) => dislocation.displacement(vec.sub(position, shift), site),
    farField: (position) => dislocation.farField(vec.sub(position, shift)),
  };
}

/**
 * Compiles the glide of a problem's dislocation to its next valley, towards +x if `sense` is 1 and −x if it is −1.
 * The far field is centred halfway, so that both ends and the saddle have small correctors.
 * @param start - The relaxed atoms of the line, if it is known to rest at its centre.
 */
export function compileGlide(problem: Problem, sense: 1 | -1, start?: AtomFields): Transition {
  const { dislocation, defects } = problem;
  if (!dislocation || defects?.length)
    throw new InputError(
      "A barrier needs the final state of the point defects. Only a dislocation alone has a default: its next valley.",
    );
  if ((dislocation.periods ?? 1) > 1)
    throw new InputError("The Peierls barrier is that of a straight line, per period. Leave out periods.");
  const { crystal, burgers, centre } = dislocation;
  const [step, , period] = mat.transpose(deformedCell(crystal.lattice));
  const translation = vec.scale(step, sense);
  const halfway = moved(dislocation, translation[0] / 2);
  const stress = new Float64Array(9);
  densityOf(crystal).evaluate(new Float64Array(9), stress);
  const force = vec.dot(vec.at(stress, 1), burgers) * period[2];
  const coreOf = ({ positions, displacements }: AtomFields): Vector3 =>
    analyseCore(halfway, positions, displacements).position;
  const around = ([x]: Vector3, atoms?: AtomFields): Transition =>
    compileGlide({ ...problem, dislocation: moved(dislocation, x - centre[0]) }, sense, atoms);
  return {
    reference: compile({ ...problem, dislocation: halfway }),
    final: { rotation: mat.identity, translation, energy: -force * translation[0] },
    isLow: true,
    destination: (position) => position,
    offset: (position) => vec.sub(dislocation.displacement(position), halfway.displacement(position)),
    start,
    from: (atoms) => around(coreOf(atoms), atoms),
    isAt(end, atoms) {
      const [x, y] = vec.sub(coreOf(atoms), centre);
      return Math.hypot(end === "last" ? x - translation[0] : x, y) < (1 - STAYED) * step[0];
    },
    async recentred({ core }, relax) {
      if (start || !core || Math.abs(core.position[0] - centre[0]) < CENTRED * step[0]) return undefined;
      const alone = await relax(compile(problem));
      return alone.core && around(alone.core.position, alone.atoms());
    },
    confirm(atoms, history) {
      const gone = vec.norm(vec.sub(coreOf(atoms), centre));
      if (gone < STAYED * step[0]) return;
      throw new GlideError(
        `The dislocation moves away, by ${gone.toPrecision(3)} where its valleys are ${step[0].toPrecision(3)} apart, so it has no barrier from where it was put. ` +
          (isDeformed(crystal.lattice)
            ? "Lower the stress below the Peierls stress, or start from a larger r_core."
            : "The barrier is too low to hold the core at this size: start from a larger r_core."),
        history,
      );
    },
  };
}
