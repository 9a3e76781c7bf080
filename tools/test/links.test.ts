import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../setup.mjs";
import { read } from "../workspace.mjs";

const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "reference/README.md",
  ...readdirSync(join(root, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : [])),
];

const proseOf = (page: string) => read(page).replace(/^```[^]*?^```/gm, "");
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every link of the manual leads to a file, and to a heading in it", () => {
  const broken = PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].flatMap(([link, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page;
      return existsSync(join(root, file)) && (!anchor || anchorsOf(file).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect([PAGES.length > 30, broken]).toEqual([true, []]);
});
