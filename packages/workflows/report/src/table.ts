// Tables that are never cut off: one that is too wide for the page sets each of its rows as a block.

/** The width of a character, a little above that of a digit in a wide font, and of a cell's padding. Both are in em. */
const [CHARACTER, PADDING] = [0.66, 1.2];
/** Tables are sorted by width in steps of this many em. The narrowest page holds the first, and the widest the last. */
const [STEP, NARROWEST, WIDEST] = [4, 20, 84];

const stacked = (selector: string): string => `
${selector} :is(table, tbody) { display: block; }
${selector} thead { display: none; }
${selector} tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(11em, 1fr)); padding: 0.3rem 0; border-bottom: 1px solid #ccc; }
${selector} :is(td, th) { border: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
${selector} :is(td, th):first-child { grid-column: 1 / -1; font-weight: bold; }
${selector} td:empty { display: none; }
${selector} td[data-label]::before { content: attr(data-label); display: block; color: #555; font-weight: normal; }`;

const widths = Array.from({ length: (WIDEST - NARROWEST) / STEP }, (_, k) => NARROWEST + STEP * (k + 1));

/** The style sheet of tables. */
export const TABLE_STYLE = `
.table { overflow-x: auto; margin: 0.8rem 0; font-size: 0.85rem; container-type: inline-size; }
table { border-collapse: collapse; font-size: 1em; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.6em; text-align: right; border-bottom: 1px solid #e2e2e2; }
th { vertical-align: bottom; border-bottom-color: #888; line-height: 1.25; }
td { white-space: nowrap; }
th:first-child, td:first-child, .prose td, .prose th { text-align: left; }
td:first-child { white-space: normal; }
.prose td { white-space: pre-wrap; vertical-align: top; }
${widths.map((width) => `@container (width < ${width}em) {${stacked(`.table.needs-${width}`)}\n}`).join("\n")}
${stacked(".table.needs-more")}
`;

/** The length of the longest word of a text. */
export function longestWord(text: string): number {
  return text.split(/\s/).reduce((most, word) => Math.max(most, word.length), 0);
}

/** Wraps a table, given how many characters each column needs at least. A cell's `data-label` names it in a block. */
export function fitted(table: string, characters: readonly number[], classes = ""): string {
  const width = characters.reduce((sum, count) => sum + CHARACTER * count + PADDING, 0);
  const needs = width > WIDEST ? "more" : STEP * Math.ceil(width / STEP);
  return `<div class="table needs-${needs} ${classes}">${table}</div>`;
}
