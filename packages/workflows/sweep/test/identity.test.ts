import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { identifier } from "../src/identity.js";

test("a point is named by the content of its structure file", () => {
  const folder = mkdtempSync(join(tmpdir(), "optatc-identity-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const name = (height: number) => {
    writeFileSync(join(folder, "cell.xyz"), `1\nLattice="3 0 0 0 3 0 0 0 3"\nCu 0 0 ${height}\n`);
    return identifier(
      folder,
      "1",
    )({ potential: { kind: "gupta" }, defect: [{ kind: "structure", file: "cell.xyz" }] });
  };
  expect(name(0)).toBe(name(0));
  expect(name(0)).not.toBe(name(0.1));
});
