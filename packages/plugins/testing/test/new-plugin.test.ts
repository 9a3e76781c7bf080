import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";

const inRoot = (path: string) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));
const node = (...args: string[]) => spawnSync(process.execPath, args, { encoding: "utf8" });
const parent = mkdtempSync(join(tmpdir(), "optatc-plugin-"));
afterAll(() => rmSync(parent, { recursive: true, force: true }));

test.for(["potential", "solver"])(
  "a new %s package passes its own test, and is never overwritten",
  (kind) => {
    const folder = join(parent, `My ${kind}`);
    expect(node(inRoot("tools/new-plugin.mjs"), kind, folder).status).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).name).toBe(`my-${kind}`);
    const outfile = join(folder, "bundle.mjs");
    buildSync({
      entryPoints: [join(folder, "conformance.test.ts")],
      alias: {
        optatc: inRoot("packages/optatc/src/index.ts"),
        "optatc/testing": inRoot("packages/optatc/src/testing.ts"),
      },
      bundle: true,
      external: ["koffi", "jiti"],
      platform: "node",
      format: "esm",
      outfile,
    });
    expect(node(outfile)).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass 1/) });
    expect(node(inRoot("tools/new-plugin.mjs"), kind, folder).status).toBe(2);
  },
);
