// Shows: Triplets, submatrix
import { submatrix, Triplets } from "optatc";

const entries = new Triplets(4);
for (let row = 0; row < 4; row++) entries.add(row, row, row + 1);
console.log(submatrix(entries.build(), Int32Array.of(1, 3)).values);
