import { KernelModule } from "@optatc/kernels";
import { binary } from "./generated/elements.js";

/** The functions of `assembly/elements.ts`. */
export const kernels = new KernelModule<
  | "expand"
  | "blend"
  | "strain"
  | "scatter"
  | "integrate"
  | "addStiffness"
  | "assemble"
  | "listRows"
  | "multiply"
  | "interpolate"
  | "condense"
  | "combine"
  | "distribute"
>(binary);
