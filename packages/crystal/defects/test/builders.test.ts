import { describe, expect, test } from "vitest";
import { siteKey, sitePosition } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { placeDefects, type PointDefect } from "../src/index.js";
import { cellOf, geometry } from "./cells.js";

const place = (name: string, defect: PointDefect) => placeDefects(geometry(name, 1), [defect])[0];
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));
const positions = (name: string, sites) => sites.map((site) => sitePosition(geometry(name, 1).lattice, site));

/** The distances from a point to all atoms of a cell, rising. */
const distances = ({ positions, species }, point) =>
  species.map((_, atom) => vec.norm(vec.sub(vec.at(positions, atom), point))).sort((a, b) => a - b);

describe("a void", () => {
  test.for([
    ["bcc", 1, 15],
    ["fcc", 1, 19],
    ["hcp", 1, 13],
    ["diamond", 0.75, 17],
    ["triangular", 2, 19],
  ] as const)("in %s takes the same closed shells by radius and by count", ([name, radius, count]) => {
    const keys = (size) =>
      place(name, { kind: "void", ...size })
        .removed.map(siteKey)
        .sort();
    expect(keys({ radius })).toHaveLength(count);
    expect(keys({ radius })).toEqual(keys({ count }));
  });

  test("fills an open shell compactly: four vacancies in fcc are a tetrahedron", () => {
    const corners = positions("fcc", place("fcc", { kind: "void", count: 4 }).removed);
    const edges = corners.flatMap((p, k) => corners.slice(0, k).map((q) => vec.norm(vec.sub(p, q))));
    expect(edges).toEqual(near(Array(6).fill(Math.SQRT1_2)));
  });

  test("of thousands of sites has far fewer centres, and one near every site", { tags: "long" }, () => {
    const { centres, removed } = place("bcc", { kind: "void", count: 2000 });
    expect(centres.length).toBeLessThan(2000 / 3);
    const covered = (point) =>
      centres.some((centre) => vec.norm(vec.sub(centre, point)) < 1.45 * Math.sqrt(3 / 4));
    expect(positions("bcc", removed).every(covered)).toBe(true);
  });
});

describe("a loop", () => {
  const third = [1 / 3, 1 / 3, 1 / 3];
  test.for([
    ["bcc", [0.5, 0.5, 0.5], undefined, 1 / 2],
    ["bcc", [0.5, 0.5, 0.5], [1, 1, 0], 1 / 2],
    ["bcc", [1, 0, 0], undefined, 1 / 2],
    ["fcc", third, undefined, 1 / 4],
    ["fcc", [0.5, 0.5, 0], [1, 1, 1], 1 / 4],
    ["hcp", [0, 0, 0.5], undefined, Math.SQRT1_2],
    ["hcp", [1, 0, 0], undefined, Math.SQRT1_2],
    ["b2", [1, 0, 0], undefined, 1 / 2],
    ["diamond", [0.5, 0.5, 0], undefined, 1 / 8],
  ] as const)("in %s with b = %j on %j holds the volume b · A", ([name, burgers, plane, volume]) => {
    const { axes } = geometry(name, 1).lattice;
    const b = vec.combine(axes, burgers);
    const expected = (Math.PI * 36 * vec.dot(b, vec.unit(plane ?? b))) / volume;
    for (const [type, sign] of [
      ["interstitial", 1],
      ["vacancy", -1],
    ] as const) {
      const { added, removed } = place(name, { kind: "loop", type, burgers, plane, radius: 6 });
      expect(Math.abs((sign * (added.length - removed.length)) / expected - 1)).toBeLessThan(0.05);
      const counted = place(name, { kind: "loop", type, burgers, plane, count: 20 });
      expect(counted.added.length - counted.removed.length).toBe(20 * sign);
    }
  });

  test.for(["interstitial", "vacancy"] as const)(
    "of Frank's %s kind starts close-packed at its centre",
    (type) => {
      const cell = cellOf(geometry("fcc", 1), 14, [{ kind: "loop", type, burgers: third, radius: 4 }]);
      const points = cell.species.map((_, atom) => vec.at(cell.positions, atom));
      for (const point of points.filter((other) => vec.norm(other) < 0.8)) {
        const [, nearest, ...others] = distances(cell, point).map((distance) => distance * Math.SQRT2);
        expect(nearest).toBeGreaterThan(0.8);
        expect(others[10]).toBeLessThan(1.15);
      }
    },
  );
});

test.for([
  ["bcc", [0.25, 0.25, 0.25]],
  ["fcc", [0.25, 0.25, 0]],
  ["hcp", [0.5, 0, 0]],
] as const)("a crowdion in %s lies along the closest row", ([name, centre]) => {
  const { centres, added, removed } = place(name, { kind: "crowdion" });
  expect(centres[0]).toEqual(near([...centre]));
  expect(added.length - removed.length).toBe(1);
  for (const { shift } of added) expect(vec.norm(vec.cross(shift, centre))).toBeCloseTo(0, 12);
});

const [oct, tet] = [Math.SQRT1_2, Math.sqrt(3 / 8)];
test.for([
  ["fcc", "octahedral", Array(6).fill(0.5)],
  ["fcc", "tetrahedral", Array(4).fill(Math.sqrt(3) / 4)],
  ["bcc", "octahedral", [0.5, 0.5, oct, oct, oct, oct]],
  ["bcc", "tetrahedral", Array(4).fill(Math.sqrt(5) / 4)],
  ["hcp", "octahedral", Array(6).fill(oct)],
  ["hcp", "tetrahedral", Array(4).fill(tet)],
  ["diamond", "tetrahedral", [...Array(4).fill(Math.sqrt(3) / 4), 0.5]],
  ["l12", "octahedral", Array(6).fill(0.5)],
] as const)("%s has its %s site", ([name, site, expected]) => {
  const [centre] = place(name, { kind: "interstitial", site }).centres;
  expect(distances(cellOf(geometry(name, 1), 4), centre).slice(0, expected.length)).toEqual(
    near([...expected]),
  );
});

test("at picks among the sites of one name", () => {
  const { centres } = place("b2", { kind: "interstitial", site: "octahedral", at: [2.45, 0.5, 0.1] });
  expect(centres).toEqual([near([2.5, 0.5, 0])]);
});

test.for([
  ["bcc", { kind: "void" }, /either radius/],
  ["bcc", { kind: "void", radius: 2, count: 2 }, /either radius/],
  ["bcc", { kind: "void", radius: 1e9 }, /limit of 20000/],
  ["bcc", { kind: "void", count: 1.5 }, /whole number/],
  ["bcc", { kind: "void", radius: 0.1, at: [0.5, 0, 0] }, /no site/],
  ["bcc", { kind: "loop", count: 7 }, /Burgers vector/],
  ["bcc", { kind: "loop", count: 7, burgers: [1, 1, 1] }, /twice a lattice vector/],
  ["bcc", { kind: "loop", count: 7, burgers: [0.4, 0, 0] }, /whole number of atomic planes/],
  ["bcc", { kind: "loop", count: 7, burgers: [1, 0, 0], plane: [0, 1, 0] }, /holds the Burgers vector/],
  ["bcc", { kind: "crowdion", direction: [1, 2, 3] }, /no close row/],
  ["bcc", { kind: "crowdion", direction: [0, 0, 0] }, /no close row/],
  ["diamond", { kind: "interstitial", site: "octahedral" }, /no octahedral site/],
] as const)("refuses in %s: %j", ([name, defect, message]) => {
  expect(() => place(name, defect)).toThrow(message);
});
