import type { EnergyModel, LinearMap, SparseMatrix } from "@optatc/core";
import { product, RowBuilder, transpose } from "@optatc/linalg";
import type { Ties } from "./ties.js";

/** The energy of a blended field in which some nodes follow the vertices. Their values are ignored on input and zero on output. */
export function tiedModel(model: EnergyModel, ties: Ties, tied: Int32Array): EnergyModel {
  if (tied.length === 0) return model;
  const whole = new Float64Array(3 * model.nodeCount);
  const completed = (displacement: Float64Array): Float64Array => {
    whole.set(displacement);
    ties.follow(whole, tied, whole);
    return whole;
  };
  return {
    nodeCount: model.nodeCount,
    evaluate(displacement, gradient): number {
      const energy = model.evaluate(completed(displacement), gradient);
      ties.condense(gradient, tied);
      return energy;
    },
    linearize(displacement): LinearMap {
      const apply = model.linearize(completed(displacement));
      return (direction, out) => {
        whole.set(direction);
        ties.followChange(whole, tied, whole);
        apply(whole, out);
        ties.condense(out, tied);
      };
    },
    hessian(displacement): SparseMatrix {
      const follows = new Set(tied);
      const builder = new RowBuilder(whole.length);
      for (let entry = 0; entry < whole.length; entry++) {
        const node = Math.floor(entry / 3);
        if (follows.has(node))
          ties.forEachWeight(node, entry % 3, (other, weight) => builder.add(other, weight));
        else builder.add(entry, 1);
        builder.endRow();
      }
      const completion = builder.build();
      return product(transpose(completion), product(model.hessian(completed(displacement)), completion));
    },
    dispose: () => model.dispose(),
  };
}
