import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser } from "playwright-core";
import { afterAll, expect, type TestContext } from "vitest";
import { onPath, requires } from "../../../tools/testing/programs.js";

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page, and checks that it asks for nothing, logs nothing and holds no active element. */
export async function open(context: TestContext, path: string) {
  requires(context, "Chromium", onPath("chromium"));
  const candidates = (process.env.PATH ?? "").split(delimiter).map((part) => join(part, "chromium"));
  browser ??= chromium.launch({ executablePath: candidates.find(existsSync) });
  const page = await (await browser).newPage();
  const url = pathToFileURL(path).href;
  const events: string[] = [];
  page.on("request", (request) => events.push(request.url()));
  // Chromium's stand-in for a graphics card says that it is slow.
  page.on("console", (message) => /GL Driver Message/.test(message.text()) || events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  await page.goto(url);
  const content = await page.evaluate(() => {
    const all = (selector: string, root: ParentNode = document) => [...root.querySelectorAll(selector)];
    const texts = (selector: string) =>
      Object.fromEntries(all(selector).map((node) => [node.id, node.textContent]));
    const cut = (svg: Element) => {
      const box = svg.getBoundingClientRect();
      return all("text", svg).filter((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        return left < box.left - 1 || right > box.right + 1 || top < box.top - 1 || bottom > box.bottom + 1;
      });
    };
    return {
      title: [document.title, all("h1")[0].textContent],
      sections: texts("section"),
      figures: texts("figure"),
      active: all(":not(body) > script, img, iframe, object, [onerror]").length,
      cutLabels: all("figure > svg")
        .flatMap(cut)
        .map((text) => text.textContent),
      text: document.body.innerText,
    };
  });
  const malformed = (svgs: string[]) =>
    page.evaluate(
      (texts) =>
        texts.filter((text) =>
          new DOMParser().parseFromString(text, "image/svg+xml").querySelector("parsererror"),
        ).length,
      svgs,
    );
  expect({ events, active: content.active, cutLabels: content.cutLabels }).toEqual({
    events: [url],
    active: 0,
    cutLabels: [],
  });
  expect(content.text).not.toMatch(/NaN|undefined|Infinity|\[object/);
  return { ...content, malformed };
}
