// Shows: checkPreconditioner
import type { Preconditioner } from "optatc";
import { assertConforms, checkPreconditioner } from "optatc/testing";

const jacobi: Preconditioner = {
  name: "jacobi",
  prepare: ({ size, rowStart, columns, values }) => ({
    apply(rhs, out) {
      for (let row = 0; row < size; row++) {
        const diagonal = values[columns.indexOf(row, rowStart[row])];
        for (let k = 3 * row; k < 3 * row + 3; k++) out[k] = rhs[k] / diagonal;
      }
    },
  }),
};
assertConforms(await checkPreconditioner(jacobi, { runs: 10 }));
