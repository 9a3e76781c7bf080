import { existsSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, expect, type TestContext } from "vitest";
import { onPath, requires } from "../../../tools/testing/programs.js";

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** The widths of a laptop's window and of a phone, in pixels. */
const WIDTHS = [1300, 400];
const MOST_BYTES = 3e6;

/** What does not fit: the page in its window, a table in its box, or a plot's titles and legend beside its other text. */
function misfits() {
  const all = (selector: string, root: ParentNode = document) => [...root.querySelectorAll(selector)];
  const overlap = (one: Element, other: Element) => {
    const [a, b] = [one, other].map((text) => text.getBoundingClientRect());
    const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
    return one !== other && Math.min(across, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)) > 2;
  };
  return [
    ...all("html, .table").filter((box) => box.scrollWidth > box.clientWidth + 1),
    ...all("figure > svg > text").filter((text) =>
      all("text", text.parentElement!).some((other) => overlap(text, other)),
    ),
  ].map((node) => `${node.closest("[id]")?.id} ${node.tagName}: ${node.textContent.slice(0, 60)}`);
}

/** Drags the 3D view and moves its slider, if it has one. Each must change the picture. */
async function turnView(page: Page) {
  const [stage, slider] = [page.locator(".stage canvas"), page.locator(".controls input")];
  const pictures = [await stage.screenshot()];
  const { x, y } = (await stage.boundingBox())!;
  await page.mouse.move(x + 100, y + 100);
  await page.mouse.down();
  await page.mouse.move(x + 160, y + 130);
  await page.mouse.up();
  pictures.push(await stage.screenshot());
  if (await slider.count()) {
    await slider.fill("0.5");
    pictures.push(await stage.screenshot());
  }
  expect(new Set(pictures.map((bytes) => bytes.toString("base64"))).size).toBe(pictures.length);
  await page.emulateMedia({ media: "print" });
  expect([await stage.isVisible(), await page.locator("figure:has(.stage) > svg").isVisible()]).toEqual([
    false,
    true,
  ]);
  await page.emulateMedia({ media: "screen" });
}

/**
 * Opens a page with the network off, and checks that it asks for nothing, logs nothing, holds no active element and
 * fits each width. With `turn` it also turns its 3D view. `$OPTATC_SCREENSHOTS` names a folder for pictures of it.
 */
export async function open(context: TestContext, path: string, turn = false) {
  requires(context, "Chromium", onPath("chromium"));
  const candidates = (process.env.PATH ?? "").split(delimiter).map((part) => join(part, "chromium"));
  browser ??= chromium.launch({ executablePath: candidates.find(existsSync) });
  const page = await (await browser).newPage({ offline: true, viewport: { width: WIDTHS[0], height: 900 } });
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
  expect(statSync(path).size).toBeLessThan(MOST_BYTES);
  if (turn) await turnView(page);
  for (const width of WIDTHS) {
    await page.setViewportSize({ width, height: 900 });
    const folder = process.env.OPTATC_SCREENSHOTS;
    if (folder)
      await page.screenshot({
        path: join(folder, `${basename(dirname(path))}-${width}.png`),
        fullPage: true,
      });
    expect(await page.evaluate(misfits), `At ${width} px`).toEqual([]);
  }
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
