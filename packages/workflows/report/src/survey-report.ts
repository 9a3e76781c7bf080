import { page, paragraph, section, warning } from "./page.js";
import { escape } from "./text.js";

/** A survey as plain text, with the potentials side by side. */
export interface Sheet {
  readonly title: string;
  /** Each potential's name, and its crystal in words. */
  readonly columns: readonly { readonly name: string; readonly crystal: string }[];
  /** The lines under their headings, each with a cell for each column. */
  readonly groups: readonly {
    readonly heading: string;
    readonly lines: readonly {
      readonly name: string;
      readonly description: string;
      readonly unit: string;
      readonly cells: readonly string[];
    }[];
  }[];
  readonly flags: readonly string[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const STYLE = `
.survey { font-size: 0.95rem; }
.survey th, .survey td { text-align: left; }
.survey thead th { text-align: center; overflow-wrap: anywhere; }
.survey thead small { display: block; font-weight: normal; }
.survey tbody th { padding-top: 1rem; }
.survey code, .survey .error { color: #666; }
.survey .value { text-align: right; padding: 0.2rem 0.2rem 0.2rem 1.5rem; }
.survey .error { padding-left: 0.2rem; }
.survey .absent { text-align: center; color: #b34700; }
`;

/** A value and its error stand in two cells, so that the ± signs line up. */
function cell(text: string): string {
  const at = text.indexOf("±");
  if (at < 0) return `<td colspan="2" class="absent">${escape(text)}</td>`;
  return `<td class="value">${escape(text.slice(0, at))}</td><td class="error">${escape(text.slice(at))}</td>`;
}

function sideBySide({ columns, groups }: Sheet): string {
  const heads = columns.map(
    ({ name, crystal }) => `<th colspan="2">${escape(name)}<small>${escape(crystal)}</small></th>`,
  );
  const bodies = groups.map(({ heading, lines }) => {
    const rows = lines.map(
      ({ name, description, unit, cells }) =>
        `<tr><td>${escape(description)}</td><td>${escape(unit)}</td>${cells.map(cell).join("")}<td><code>${escape(name)}</code></td></tr>`,
    );
    return `<tbody><tr><th colspan="${3 + 2 * columns.length}">${escape(heading)}</th></tr>\n${rows.join("\n")}</tbody>`;
  });
  return `<div class="table"><table class="survey"><thead><tr><td></td><td></td>${heads.join("")}<td></td></tr></thead>\n${bodies.join("\n")}</table></div>`;
}

/** The page of a survey. */
export function surveyReport(sheet: Sheet): string {
  const list = (items: readonly string[]): string =>
    items.length > 0 ? `<ul>${items.map((item) => `<li>${escape(item)}</li>`).join("\n")}</ul>` : "";
  const body = [
    paragraph("Each value is that of one defect in the infinite crystal, with a bound on its error."),
    ...sheet.warnings.map(warning),
    section("Flags", list(sheet.flags)),
    section("Table", sideBySide(sheet)),
    section("Notes", list(sheet.notes)),
  ];
  return page(sheet.title, body, STYLE);
}
