import { gallery, illustrated, paragraph, section, warning } from "./page.js";
import type { Sheet } from "./sheet.js";
import { surveyFigures } from "./survey-figures.js";
import { fitted } from "./table.js";
import { escape } from "./text.js";
import type { Report } from "./types.js";

/** The fewest characters that the descriptions, and any column of values, are squeezed to. */
const [DESCRIPTION, HEADING] = [22, 10];

const STYLE = `
.table.survey { font-size: 0.95rem; }
.survey th, .survey td { text-align: left; }
.survey thead th, .survey code { overflow-wrap: anywhere; }
.survey thead small { display: block; font-weight: normal; }
.survey tbody th { padding-top: 1rem; }
.survey code { color: #666; font-size: 0.85em; margin-left: 0.5em; }
.survey .error { color: #666; }
.survey .absent { color: #b34700; }
`;

/** A value's text as what precedes its decimal point, the rest of the value, and its error. */
const partsOf = (text: string): string[] => /^([^.\s]*)([^±]*)(.*)$/.exec(text)?.slice(1) ?? [];

function sideBySide({ columns, groups }: Sheet): string {
  const all = groups.flatMap(({ lines }) => lines);
  const longest = (texts: readonly string[]): number => Math.max(0, ...texts.map(({ length }) => length));
  // The decimal points of a column stand below one another.
  const wholes = columns.map((_, k) =>
    longest(all.map(({ cells }) => (cells[k].value === undefined ? "" : partsOf(cells[k].text)[0]))),
  );
  const heads = columns.map(
    ({ name, crystal }) => `<th>${escape(name)}<small>${escape(crystal)}</small></th>`,
  );
  const bodies = groups.map(({ heading, lines }) => {
    const rows = lines.map(({ name, description, unit, cells }) => {
      const values = cells.map(({ text, value }, k) => {
        const [label, [whole, rest, error]] = [escape(columns[k].name), partsOf(text).map(escape)];
        if (value === undefined) return `<td data-label="${label}" class="absent">${escape(text)}</td>`;
        return `<td data-label="${label}"><span style="margin-left: ${wholes[k] - whole.length}ch">${whole}${rest}</span><span class="error">${error}</span></td>`;
      });
      return `<tr><td>${escape(description)} <code>${escape(name)}</code></td><td data-label="Unit">${escape(unit)}</td>${values.join("")}</tr>`;
    });
    return `<tbody><tr><th colspan="${2 + columns.length}">${escape(heading)}</th></tr>\n${rows.join("\n")}</tbody>`;
  });
  const needs = columns.map((_, k) => Math.max(HEADING, longest(all.map(({ cells }) => cells[k].text))));
  return fitted(
    `<table><thead><tr><td></td><td></td>${heads.join("")}</tr></thead>\n${bodies.join("\n")}</table>`,
    [DESCRIPTION, longest(all.map(({ unit }) => unit)), ...needs],
    "survey",
  );
}

/** The page of a survey, with its figures. */
export function surveyReport(sheet: Sheet): Report<string> {
  const list = (items: readonly string[]): string =>
    items.length > 0 ? `<ul>${items.map((item) => `<li>${escape(item)}</li>`).join("\n")}</ul>` : "";
  const figures = surveyFigures(sheet);
  const body = [
    paragraph(
      "Each computed value is that of one defect in the infinite crystal, with a bound on its error.",
    ),
    ...sheet.warnings.map(warning),
    section("Flags", list(sheet.flags)),
    section("Figures", gallery(figures)),
    section("Table", sideBySide(sheet)),
    section("Notes", list(sheet.notes)),
  ];
  return illustrated(sheet.title, body, figures, STYLE);
}
