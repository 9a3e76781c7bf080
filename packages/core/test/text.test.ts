import { expect, test } from "vitest";
import { decodeText, didYouMean, parseNumber, speciesIndex } from "../src/index.js";

test("every encoding and line end gives the same text", () => {
  const text = "Ångström é\n1 2 3\n\nend";
  for (const saved of [text, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r")]) {
    const marked = `\uFEFF${saved}`;
    const encodings = [saved, marked].flatMap((variant) => [
      Buffer.from(variant),
      Buffer.from(variant, "utf16le"),
      Buffer.from(variant, "utf16le").swap16(),
    ]);
    for (const bytes of [...encodings, Buffer.from(saved, "latin1")]) expect(decodeText(bytes)).toBe(text);
  }
  expect(decodeText(new Uint8Array(0))).toBe("");
});

test("numbers are read in C's and Fortran's notation, and nothing else is", () => {
  const good = ["1", "-0.", "+.5", "1.5E-0003", "2.5D+02", "1d2", "0.25-100"];
  expect(good.map(parseNumber)).toEqual([1, -0, 0.5, 0.0015, 250, 100, 0.25e-100]);
  for (const token of [
    "",
    " 1",
    "1,5",
    "0x10",
    "1e",
    ".",
    "NaN",
    "Infinity",
    "1e999",
    "1-2",
    "1.5.2",
    "1_000",
  ])
    expect(parseNumber(token), token).toBeUndefined();
});

test("only a close word is suggested", () => {
  const keys = ["r_core", "r_continuum", "gamma", "a"];
  for (const word of ["rcore", "R-Core", "r_croe"])
    expect(didYouMean(word, keys)).toBe('Did you mean "r_core"?');
  expect(didYouMean("gama", keys)).toBe('Did you mean "gamma"?');
  for (const word of ["b", "temperature", ""]) expect(didYouMean(word, keys)).toBe("");
});

test("elements are found in any letter case", () => {
  const alloy = { name: "alloy", species: ["Ni", "Cu"] };
  expect([undefined, "Cu", "CU", "ni"].map((element) => speciesIndex(alloy, element))).toEqual([0, 1, 1, 0]);
  expect(speciesIndex({ name: "lj" }, "Ar")).toBe(0);
  expect(() => speciesIndex(alloy, "Fe")).toThrow(/alloy has no element "Fe".*Ni, Cu/);
});
