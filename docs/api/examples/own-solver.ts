// Shows: checkSolver
import { solvers, type LinearSolver } from "optatc";
import { assertConforms, checkSolver } from "optatc/testing";

let count = 0;
const counting: LinearSolver = {
  name: "counting",
  kinds: ["positive-definite"],
  factorize(matrix, kind) {
    count++;
    return solvers.supernodal.factorize(matrix, kind);
  },
};
assertConforms(await checkSolver(counting, { runs: 10 }));
console.log(count, "factorisations");
