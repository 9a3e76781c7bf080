import { expect, test } from "vitest";
import { translate } from "../../packages/numerics/kernels/src/portable/translate.js";

const kernels = import.meta.glob<string>("../../packages/*/*/src/generated/*.ts", {
  eager: true,
  import: "binary",
});

// apps/experiments/test/cluster.test.ts compares the numbers of whole solves.
test.each(Object.entries(kernels))("%s can run as JavaScript", (_, text) => {
  const binary = Buffer.from(text, "base64");
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary))
    .filter(({ kind }) => kind === "function")
    .map(({ name }) => name);
  expect(Object.keys(translate(binary, new ArrayBuffer(8)))).toEqual(names);
});
