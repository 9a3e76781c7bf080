import { mat } from "@optatc/linalg";
import { AtomisticModel } from "@optatc/atomistic";
import { potentialFile, rattle, REFERENCE } from "../testing/crystals.js";
import { lmp, optatc, type Row } from "./measure.js";
import { copperCell } from "./point-defects.js";

/** One evaluation of energy and forces on 32,000 rattled copper atoms, neighbour lists apart. */
export function forceCall(): Row[] {
  const [side, calls, file] = [20, 40, "Cu_mishin1.eam.alloy"];
  const script = `${copperCell(side)}\ndisplace_atoms all random 0.03 0.03 0.03 1 units box\nthermo 1\nrun ${calls}`;
  const theirs = Number(/^Pair\s+\|\s+(\S+)/m.exec(lmp(script).stdout)?.[1]) / calls;

  const { a } = REFERENCE.bulk[file];
  const count = 4 * side ** 3;
  const shifts = new Float64Array(3 * count).map((_, k) => {
    const [atom, axis] = [Math.floor(k / 3), k % 3];
    return (
      a * ((Math.floor(atom / 4 / side ** axis) % side) + (atom % 4 === 3 || atom % 4 === axis ? 0 : 0.5))
    );
  });
  const cell = mat.of((i, j) => (i === j ? side * a : 0));
  const model = new AtomisticModel(
    {
      cell,
      sites: new Int32Array(3 * count),
      shifts,
      species: new Int32Array(count),
      periodic: [true, true, true],
    },
    potentialFile(file),
  );
  const [u, gradient] = [rattle(count, 3, 0.03, 1), new Float64Array(3 * count)];
  for (let call = 0; call < 3; call++) model.evaluate(u, gradient);
  const began = performance.now();
  for (let call = 0; call < calls; call++) model.evaluate(u, gradient);
  const ours = (performance.now() - began) / 1000 / calls;
  model.dispose();
  return [
    {
      work: "EAM force call on 32,000 atoms",
      peer: "`eam/alloy/opt`",
      ours: { seconds: ours },
      theirs: { seconds: theirs },
    },
  ];
}

/** Two threads against one. */
export function threads(): Row[] {
  const [theirs, ours] = [1, 2].map((cores) => optatc("copper-dumbbell.toml", ["method.r_core=30"], cores));
  return [
    {
      work: `Copper dumbbell, ${ours.run.dof.toLocaleString("en")} nodes, two threads`,
      peer: "One thread",
      ours,
      theirs,
    },
  ];
}

/** A run against one with about a tenth of its nodes. */
export function growth(name: string, example: string, radii: [number, number]): Row[] {
  const [theirs, ours] = radii.map((radius) => optatc(example, [`method.r_core=${radius}`]));
  const nodes = (count: number): string => `${count.toLocaleString("en")} nodes`;
  return [
    {
      work: `${name}, ${nodes(ours.run.dof)}`,
      peer: nodes(theirs.run.dof),
      ours,
      theirs,
    },
  ];
}
