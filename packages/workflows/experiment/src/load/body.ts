import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { Body, Load } from "@optatc/defects";
import { fromAxes, type Lattice } from "@optatc/lattice";
import type { BodyTable, LoadTable } from "../input/types.js";

function sized(values: readonly number[], lattice: Lattice, key: string): Vector3 {
  const { dimension } = lattice;
  if (values.length === dimension) return vec.from(values);
  throw new InputError(
    `${key} has ${values.length} entries. Give ${dimension}, one for each dimension of the crystal.`,
  );
}

/** The finite body of a checked `body` table. */
export function buildBody(table: BodyTable, lattice: Lattice): Body {
  const edges = table.box ? sized(table.box, lattice, "body.box").slice(0, lattice.dimension) : [];
  const walls = edges.flatMap((edge, axis) =>
    [1, -1].map((sign) => ({ normal: vec.scale(mat.identity[axis], sign), offset: edge / 2 })),
  );
  const cuts = (table.faces ?? []).map(({ normal, offset }, k) => {
    const direction = sized(normal, lattice, `body.faces.${k}.normal`);
    if (vec.norm(direction) === 0)
      throw new InputError(`body.faces.${k}.normal is zero. Give the outward normal.`);
    return { normal: direction, offset };
  });
  const faces = [...walls, ...cuts].map(({ normal, offset }) => ({
    normal: normal.slice(0, lattice.dimension),
    offset,
  }));
  const rows = table.strain ?? table.gradient;
  if (!rows) return { faces };
  const key = table.strain ? "body.strain" : "body.gradient";
  sized(
    rows.map(() => 0),
    lattice,
    key,
  );
  const gradient = rows.map((row, k) => sized(row, lattice, `${key}.${k}`));
  return { faces, displacement: (position) => vec.from(gradient.map((row) => vec.dot(row, position))) };
}

/** The external forces of a checked `load` table whose defaults are filled in. A stress on a dislocation is none. */
export function buildLoad(table: LoadTable, lattice: Lattice): Load | undefined {
  switch (table.kind) {
    case "manufactured":
      return { manufactured: { amplitude: table.amplitude as number, gamma: table.gamma as number } };
    case "uniform": {
      const force = sized(table.force, lattice, "load.force");
      return { force: () => force };
    }
    case "gaussian": {
      const peak = sized(table.force, lattice, "load.force");
      const centre = table.at
        ? mat.apply(lattice.deformation, fromAxes(lattice, table.at, "load.at"))
        : vec.zero;
      const weight = (position: Vector3): number =>
        Math.exp(-((vec.norm(vec.sub(position, centre)) / table.width) ** 2) / 2);
      return { force: (position) => vec.scale(peak, weight(position)) };
    }
    case "points":
      return {
        points: table.points.map(({ at, force }, k) => ({
          at,
          force: sized(force, lattice, `load.points.${k}.force`),
        })),
      };
    default:
      return undefined;
  }
}
