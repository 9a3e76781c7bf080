// Requests, and their images under the crystal's symmetry and a new order of its elements.
import fc from "fast-check";
import type { Vector3 } from "@optatc/core";
import type { DislocationOptions, PointDefect } from "@optatc/defects";
import { congruences, fromAxes, planeNormal, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { nativePotential } from "./hosts.js";

/** A crystal. Two elements may be given in either order if `swaps`. */
export interface Host {
  readonly file: string;
  readonly lattice: string;
  readonly elements?: readonly string[];
  readonly swaps?: boolean;
}

/** Crystals of every named structure in three dimensions, with cheap potentials. */
export const HOSTS = {
  Fe: { file: "Fe_mm.eam.fs", lattice: "bcc" },
  W: { file: "W_zhou.eam.alloy", lattice: "bcc" },
  Cu: { file: "Cu_mishin1.eam.alloy", lattice: "fcc" },
  Zr: { file: "Zr_mm.eam.fs", lattice: "hcp" },
  Si: { file: "Si.sw", lattice: "diamond" },
  NiAl: { file: "NiAlH_jea.eam.alloy", lattice: "b2", elements: ["Ni", "Al"], swaps: true },
  Ni3Al: { file: "NiAlH_jea.eam.alloy", lattice: "l12", elements: ["Ni", "Al"] },
  SiC: { file: "SiC.tersoff", lattice: "zincblende", elements: ["Si", "C"], swaps: true },
} satisfies Record<string, Host>;

/** A question with one answer: a barrier if there is a `final` state or the line `glides`, and else an energy. */
export interface Request {
  readonly host: Host;
  readonly defects?: readonly PointDefect[];
  readonly line?: DislocationOptions;
  readonly final?: readonly PointDefect[];
  readonly glides?: boolean;
  readonly options?: {
    readonly tolerance: number;
    readonly method?: string;
    readonly followSoftMode?: boolean;
    readonly search?: number;
  };
}

/** Picks an image: the number of a space-group operation, a lattice vector, and whether the elements change places. */
export interface Move {
  readonly operation: number;
  readonly cells: readonly number[];
  readonly swapped: boolean;
}

/** Any move. */
export const moves: fc.Arbitrary<Move> = fc.record({
  operation: fc.noBias(fc.nat(47)),
  cells: fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 }),
  swapped: fc.boolean(),
});

const crystals = new Map<string, Crystal>();

/** A host's crystal. It is built once. */
export function crystalOf({ file, lattice, elements }: Host): Crystal {
  const key = [file, lattice, elements].join();
  const crystal = crystals.get(key) ?? createCrystal({ potential: nativePotential(file), lattice, elements });
  crystals.set(key, crystal);
  return crystal;
}

/** The same question after a move. Point defects also change their order. */
export function imageOf(request: Request, { operation, cells, swapped }: Move): Request {
  const { defects, line, final } = request;
  const host =
    swapped && request.host.swaps
      ? { ...request.host, elements: request.host.elements?.toReversed() }
      : request.host;
  const { lattice } = crystalOf(request.host);
  const motions = congruences(crystalOf(request.host), crystalOf(host), 1e-6);
  const { rotation, translation } = motions[operation % motions.length];
  const shift = vec.add(translation, vec.combine(lattice.basis, cells));
  const axes = mat.from(crystalOf(host).lattice.axes);
  const tidy = (values: Vector3): number[] => values.map((x) => Number(x.toFixed(12)) + 0);
  const turned = (given: readonly number[], sign = 1, plus = vec.zero): number[] =>
    tidy(
      mat.apply(
        mat.inverse(mat.transpose(axes)),
        vec.add(plus, mat.apply(rotation, fromAxes(lattice, given, "")), sign),
      ),
    );
  const keys = ({ burgers, plane }: Pick<PointDefect, "burgers" | "plane">, sign = 1): object => ({
    ...(burgers && { burgers: turned(burgers, sign) }),
    ...(plane && { plane: tidy(mat.apply(axes, mat.apply(rotation, planeNormal(lattice, plane, "")))) }),
  });
  const moved = (list?: readonly PointDefect[]): PointDefect[] | undefined =>
    list?.toReversed().map((defect) => ({
      ...defect,
      ...keys(defect),
      at: turned(defect.at ?? vec.zero, 1, shift),
      ...(defect.direction && { direction: turned(defect.direction) }),
    }));
  return {
    ...request,
    host,
    defects: moved(defects),
    final: moved(final),
    line: line && {
      ...line,
      // In a mirror, the circuit that defines the Burgers vector runs the other way round.
      ...keys(line, Math.round(mat.determinant(rotation))),
      line: turned(line.line ?? line.burgers),
      ...(line.at && { at: turned(line.at, 1, shift) }),
    },
  };
}
