import { KernelModule } from "@optatc/kernels";
import { binary, type Name } from "./generated/harmonic.js";

/** The functions of `assembly/harmonic.ts`. */
export const kernels = new KernelModule<Name>(binary);
