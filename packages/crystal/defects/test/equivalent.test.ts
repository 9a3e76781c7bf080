import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { motifOf, sitePosition } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { crystalOf, HOSTS, imageOf, moves, type Request } from "../../../../tools/testing/images.js";
import {
  compare,
  compile,
  createDislocation,
  perturbationOf,
  standardForm,
  type PointDefect,
  type Problem,
  type Reference,
  type Snapshot,
} from "../src/index.js";

const { Fe, Cu, Zr, NiAl, SiC } = HOSTS;

function holds(request: Request, measure: (request: Request) => number[]) {
  const own = measure(request);
  const property = fc.property(moves, (move) => {
    const image = measure(imageOf(request, move));
    expect(image).toHaveLength(own.length);
    expect(Math.max(...own.map((value, k) => Math.abs(value - image[k])))).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 20, numRuns: 5 });
}

/** The sorted distances between all the atoms that are removed and added, each after its perturbation. */
function distances({ host, defects }: Request): number[] {
  const { reference } = standardForm(compile({ crystal: crystalOf(host), defects }));
  const { lattice, potential } = reference.crystal;
  const random = perturbationOf(reference);
  const atoms = reference.defects.flatMap(({ removed, added }) => [
    ...removed.map((site) => ({ at: sitePosition(lattice, site), tag: 0 })),
    ...added.map(({ site, shift, species }) => ({
      at: vec.add(sitePosition(lattice, site), shift),
      tag: potential.species?.[species].charCodeAt(0) ?? 1,
    })),
  ]);
  const places = atoms.map(({ at }) => vec.add(at, random(at, 1), 0.1));
  return atoms
    .flatMap((one, k) =>
      atoms
        .slice(0, k)
        .map((other, l) => vec.norm(vec.sub(places[k], places[l])) + 100 * (one.tag + other.tag)),
    )
    .sort((a, b) => a - b);
}

describe("equivalent requests are built and perturbed alike", () => {
  it.each<[string, Request["host"], PointDefect]>([
    ["a ⟨100⟩ loop", Fe, { kind: "loop", burgers: [1, 0, 0], count: 9 }],
    ["a loop on a slanted plane", Fe, { kind: "loop", burgers: [0.5, 0.5, 0.5], plane: [1, 1, 0], count: 6 }],
    ["a faulted loop", Cu, { kind: "loop", burgers: [1 / 3, 1 / 3, 1 / 3], count: 5 }],
    ["a loop in hcp", Zr, { kind: "loop", burgers: [1, 0, 0], count: 5 }],
    ["a loop in a compound", NiAl, { kind: "loop", burgers: [1, 0, 0], count: 6 }],
    ["a void with an unfinished shell", SiC, { kind: "void", count: 8 }],
    ["a void off the sites", Zr, { kind: "void", count: 8, at: [1 / 3, 2 / 3, 1 / 4] }],
  ])("%s", (_, host, defect) => holds({ host, defects: [defect] }, distances));

  it("a loop is the same with its Burgers vector reversed, even without a centre of inversion", () => {
    const [ahead, reversed] = [1, -1].map((sign) =>
      distances({ host: SiC, defects: [{ kind: "loop", burgers: [sign / 2, sign / 2, 0], count: 5 }] }),
    );
    expect(Math.max(...ahead.map((value, k) => Math.abs(value - reversed[k])))).toBeLessThan(1e-6);
  });
});

describe("the standard form of point defects", () => {
  const Q = 1 / 4;
  const pair: PointDefect[] = [
    { kind: "dumbbell", direction: [1, 1, 1] },
    { kind: "vacancy", at: [-Q, -Q, Q] },
  ];

  /** Every number of the form, in its order. */
  function numbers(problem: Problem): number[] {
    const { crystal, defects, centres } = standardForm(compile(problem)).reference;
    const [{ removed, added }] = defects;
    return [
      motifOf(crystal).map(({ position, species }) => [...position, species]),
      crystal.lattice.deformation,
      centres,
      removed.map(({ cell, index }) => [...cell, index]),
      added.map(({ site, shift, species }) => [...site.cell, site.index, ...shift, species]),
    ].flat(2);
  }

  it.each<[string, Request]>([
    ["a pair in a compound", { host: SiC, defects: pair }],
    [
      "a crowdion beside a vacancy",
      {
        host: NiAl,
        defects: [
          { kind: "crowdion", direction: [1, 0, 0] },
          { kind: "vacancy", at: [0.5, 0.5, 0.5] },
        ],
      },
    ],
    ["an atom midway between sites", { host: Fe, defects: [{ kind: "interstitial", at: [0.5, 0, 0] }] }],
    ["a dumbbell in hcp", { host: Zr, defects: [{ kind: "dumbbell", direction: [1, 1, 1] }] }],
  ])("is the same, atom for atom, in every image of %s", (_, request) =>
    holds(request, ({ host, defects }) => numbers({ crystal: crystalOf(host), defects })),
  );

  it("turns a strain with the defects, and tells a dumbbell along it from one across it", () => {
    const strained = (axis: number, direction: number[]) => {
      const crystal = crystalOf(Fe);
      const deformation = mat.of((i, j) => (i !== j ? 0 : i === axis ? 1.01 : 1));
      return numbers({
        crystal: { ...crystal, lattice: { ...crystal.lattice, deformation } },
        defects: [{ kind: "dumbbell", direction }],
      }).map((value) => Number(value.toFixed(8)) + 0);
    };
    expect(strained(1, [1, 0, 0])).toEqual(strained(0, [0, 0, 1]));
    expect(strained(1, [1, 0, 0])).not.toEqual(strained(0, [1, 0, 0]));
  });

  it("takes a state of a sheared crystal back to the atoms that were given", () => {
    /** The added atoms, each moved onto its site. */
    const stateOf = ({ crystal: { lattice }, defects }: Reference): Snapshot =>
      new Map(
        defects[0].added.map(({ site, shift }) => {
          const [position, displacement] = [
            vec.add(sitePosition(lattice, site), shift),
            vec.scale(shift, -1),
          ].map((own) => mat.apply(lattice.deformation, own));
          return [positionKey(position), { position, displacement, distance: 0 }];
        }),
      );
    const property = fc.property(moves, (move) => {
      const { host, defects } = imageOf({ host: SiC, defects: pair.toReversed() }, move);
      const crystal = crystalOf(host);
      const deformation = mat.of((i, j) => Number(i === j) + 0.004 * i - 0.007 * j);
      const given = compile({
        crystal: { ...crystal, lattice: { ...crystal.lattice, deformation } },
        defects,
      });
      const { reference, back } = standardForm(given);
      const [found, expected] = [back(stateOf(reference)), stateOf(given)];
      expect([...found.keys()].sort()).toEqual([...expected.keys()].sort());
      expect(compare(found, expected).departure).toBeLessThan(1e-8);
    });
    fc.assert(property, { seed: 20, numRuns: 10 });
  });
});

describe("a dislocation's start", () => {
  /** For each of its starts, the sorted distances from the line to the nearest columns of atoms at u₀. */
  function surroundings({ host, line }: Request): number[] {
    const first = createDislocation(crystalOf(host), line!);
    return (first.choice?.starts.map((start) => first.choice!.from(start, true)) ?? [first]).flatMap(
      ({ crystal, centre, burgers }) => {
        const cells = Array.from({ length: 21 * 21 }, (_, k) =>
          vec.from([(k % 21) - 10, Math.floor(k / 21) - 10]),
        );
        return cells
          .flatMap((cell) =>
            (crystal.lattice.motif ?? [vec.zero]).map((_, index) =>
              sitePosition(crystal.lattice, { cell, index }),
            ),
          )
          .map(([x, y]) =>
            Math.hypot(x - centre[0] - (Math.sign(y - centre[1]) * burgers[0]) / 4, y - centre[1]),
          )
          .sort((a, b) => a - b)
          .slice(0, 12);
      },
    );
  }

  it.each<[string, Request]>([
    ["zirconium's basal screw", { host: Zr, line: { burgers: [1, 0, 0], plane: [0, 0, 1] } }],
    ["copper's split screw", { host: Cu, line: { burgers: [0.5, 0.5, 0] } }],
    ["iron's edge", { host: Fe, line: { burgers: [0.5, 0.5, 0.5], line: [1, 1, -2] } }],
    ["NiAl's edge", { host: NiAl, line: { burgers: [1, 0, 0], line: [0, 0, 1] } }],
  ])("has the same surroundings in every image of %s", (_, request) => holds(request, surroundings));

  it("tells NiAl's two gaps apart by their elements, whatever their order", () => {
    for (const elements of [
      ["Ni", "Al"],
      ["Al", "Ni"],
    ]) {
      const crystal = crystalOf({ ...NiAl, elements });
      const edge = { burgers: [1, 0, 0], line: [0, 0, 1] };
      const starts = createDislocation(crystal, edge).choice?.starts ?? [];
      expect(starts.map(({ words }) => words.slice(-8))).toEqual(["Al above", "Ni above"]);
      const ranked = [1, 2].map((cut) => createDislocation(crystal, { ...edge, cut }));
      expect(ranked.map(({ choice }) => choice)).toEqual([undefined, undefined]);
      expect(ranked.map(({ centre }) => centre)).toEqual(
        starts.map(({ at }) =>
          createDislocation(crystal, { ...edge, at }).centre.map((x) => expect.closeTo(x, 6)),
        ),
      );
      expect(() => createDislocation(crystal, { ...edge, cut: 3 })).toThrow(
        /has gaps of 1.4\d+, 1.4\d+ only/,
      );
    }
  });

  it("leaves no choice where a symmetry joins the gaps", () => {
    for (const line of [
      [1, 0, 0],
      [1, 2, 0],
      [0, 1, 0],
    ])
      expect(
        createDislocation(crystalOf(Zr), { burgers: [1, 0, 0], line, plane: [0, 0, 1] }).choice,
      ).toBeUndefined();
  });
});
