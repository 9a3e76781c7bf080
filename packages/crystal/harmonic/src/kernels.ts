import { KernelModule } from "@optatc/kernels";
import { binary } from "./generated/harmonic.js";

type Fields = "average" | "centre" | "gather" | "moments" | "spread";
type Sums = "extent" | "farthest" | "legendre" | "powers" | "sumAxis" | "sumFirstAxis";
type Matrices = "applyAll" | "compliances" | "factorize" | "softness";

/** The functions of `assembly/harmonic.ts`. */
export const kernels = new KernelModule<Fields | Sums | Matrices>(binary);
