import { createHash } from "node:crypto";
import { fitted, longestWord, TABLE_STYLE } from "./table.js";
import { escape } from "./text.js";
import type { Figure, Report } from "./types.js";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 0 auto; padding: 24px; }
h1 { font-size: 1.6rem; line-height: 1.25; margin: 0; }
h1, p, li, dd { overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid #ccc; break-after: avoid; }
p { max-width: 80ch; margin: 0.5rem 0; }
.answer { border-left: 5px solid #0072b2; background: #f2f7fb; padding: 0.7rem 1.1rem; margin: 1rem 0; }
.answer strong { display: block; font-size: 2rem; line-height: 1.3; }
.warning { border-left: 5px solid #d55e00; background: #fdf3ec; padding: 0.5rem 1.1rem; max-width: none; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 460px), 1fr)); gap: 1.5rem; margin: 1rem 0; }
figure { margin: 0; max-width: 600px; break-inside: avoid; position: relative; container-type: inline-size; }
figure > svg { width: 100%; height: auto; }
.stage { position: absolute; overflow: hidden; outline: 1px solid #444; cursor: grab; }
.controls { font-size: 0.875rem; color: #444; }
.controls button { min-width: 4.5em; }
.controls input { vertical-align: middle; }
@media print { .stage, .controls { display: none; } }
figcaption { font-size: 0.875rem; color: #444; overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 0.2rem 1.5rem; margin: 0.8rem 0; }
dt { color: #555; }
dd { margin: 0; min-width: 0; }
dd .table { margin: 0; }
dd td:first-child { text-align: right; }
dd td { border: 0; font-size: 1rem; padding: 0 1.2rem 0 0; }
pre { background: #f6f6f6; padding: 1rem; font-size: 0.85rem; white-space: pre-wrap; overflow-wrap: anywhere; }
sub { line-height: 0; }
@media (width < 600px) { body { padding: 12px; } dl { display: block; } dd { margin: 0 0 0.4rem 1rem; } }
`;

/** A whole page round some HTML. Its policy forbids every request, and any script but `scripts`. `style` adds to its style sheet. */
export function page(
  title: string,
  body: readonly string[],
  style = "",
  scripts: readonly string[] = [],
): string {
  const allowed = scripts.map((text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${allowed.join(" ") || "'none'"}">
<link rel="icon" href="data:,">
<title>${escape(title)}</title>
<style>${TABLE_STYLE}${STYLE}${style}</style>
</head>
<body>
<h1>${escape(title)}</h1>
${body.filter((part) => part !== "").join("\n")}
${scripts.map((text) => `<script>${text}</script>`).join("\n")}
</body>
</html>
`;
}

/** A page with the figures that its body shows, and the scripts that bring them to life. */
export function illustrated<Name extends string>(
  title: string,
  body: readonly string[],
  figures: readonly Figure<Name>[],
  style = "",
): Report<Name> {
  const scripts = new Set(figures.flatMap(({ live }) => live?.scripts ?? []));
  return { html: page(title, body, style, [...scripts]), figures };
}

/** A headed section round some HTML; nothing if it is all empty. */
export function section(heading: string, ...parts: string[]): string {
  const id = heading.toLowerCase().replace(/\W+/g, "-");
  const body = parts.filter((part) => part !== "").join("\n");
  return body && `<section id="${id}">\n<h2>${escape(heading)}</h2>\n${body}\n</section>`;
}

/** Escapes text, and sets the names of the radii with subscripts. */
function typeset(text: string): string {
  return escape(text)
    .replace(/(?<=\d) Å/g, "\u00a0Å")
    .replace(
      /\bR_(core|a|c)\b( = )?/g,
      (_, index: string, equals?: string) => `<i>R</i><sub>${index}</sub>${equals ? "\u00a0=\u00a0" : ""}`,
    );
}

/** A paragraph of text. */
export function paragraph(text: string): string {
  return text && `<p>${typeset(text)}</p>`;
}

/** The answer that heads a page. */
export function headline(label: string, value: string, note: string): string {
  return `<div class="answer">${escape(label)}<strong>${escape(value)}</strong>${paragraph(note)}</div>`;
}

/** A paragraph of text that the reader must not miss. */
export function warning(text: string): string {
  return `<p class="warning">${escape(text)}</p>`;
}

/** Text with its spaces and line ends kept. */
export function preformatted(text: string): string {
  return `<pre>\n${escape(text)}</pre>`;
}

/** A table of text, aligned for numbers unless it is `prose`. */
export function table(head: readonly string[], rows: readonly (readonly string[])[], prose = false): string {
  if (rows.length === 0) return "";
  const top =
    head.length > 0
      ? `<thead><tr>${head.map((cell) => `<th>${typeset(cell)}</th>`).join("")}</tr></thead>`
      : "";
  const cell = (text: string, k: number): string =>
    `<td${head[k] ? ` data-label="${escape(head[k])}"` : ""}>${escape(text)}</td>`;
  const body = rows.map((cells) => `<tr>${cells.map(cell).join("")}</tr>`).join("\n");
  const needs = rows[0].map((_, k) => {
    const length = (text = ""): number => (prose || k === 0 ? longestWord(text) : text.length);
    return rows.reduce((most, cells) => Math.max(most, length(cells[k])), longestWord(head[k] ?? ""));
  });
  return fitted(`<table>${top}<tbody>${body}</tbody></table>`, needs, prose ? "prose" : "");
}

/** A label and its value: text, or a matrix. */
export type Fact = readonly [string, string | readonly (readonly string[])[]];

/** A list of labelled values. */
export function facts(entries: readonly Fact[]): string {
  const items = entries.map(
    ([label, value]) =>
      `<dt>${escape(label)}</dt><dd>${typeof value === "string" ? escape(value) : table([], value)}</dd>`,
  );
  return items.length > 0 ? `<dl>${items.join("\n")}</dl>` : "";
}

/** Figures with their captions, side by side where there is room. */
export function gallery(figures: readonly Figure<string>[]): string {
  const items = figures.map(
    ({ name, svg, caption, live }) =>
      `<figure id="figure-${name}">${svg}${live?.html ?? ""}<figcaption>${escape(caption)}</figcaption></figure>`,
  );
  return items.length > 0 ? `<div class="figures">\n${items.join("\n")}\n</div>` : "";
}
