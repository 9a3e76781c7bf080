import { KernelModule } from "@optatc/kernels";
import { binary } from "./generated/harmonic.js";

type Sums = "extent" | "farthest" | "gather" | "legendre" | "powers" | "spread" | "sumAxis" | "sumFirstAxis";

/** The functions of `assembly/harmonic.ts`. */
export const kernels = new KernelModule<Sums | "applyAll" | "compliances" | "factorize" | "softness">(binary);
