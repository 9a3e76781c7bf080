import { didYouMean, InputError } from "@optatc/core";
import {
  isTable,
  parseAssignment,
  parseExperiment,
  potentialTable,
  setKey,
  type Table,
} from "@optatc/experiment";
import { examine, type Host } from "./host.js";
import type { PlannedRow } from "./quantity.js";
import { rowsOf } from "./rows/index.js";
import type { SurveyOptions, SurveyPotential } from "./types.js";

/** The message for a name that no row has. */
export function unknownRow(name: string, names: readonly string[]): string {
  const advice =
    didYouMean(name, names) || `${didYouMean(name, names, Infinity)} The rows are ${names.join(", ")}.`;
  return `No row is named "${name}". ${advice}`;
}

/** One potential of a survey: its host and rows, or why it has none. */
export interface Subject {
  /** What the rows call it. */
  readonly label: string;
  readonly host?: Host;
  readonly quantities: readonly PlannedRow[];
  /** The rows of its whole table, of which `quantities` are those that were asked for. */
  readonly offered: readonly PlannedRow[];
  readonly error?: InputError;
}

/** The keys that `set` may change. The rest of an experiment is the survey's own. */
const SETTABLE = /^(?:crystal|potential|solver)\b/;

function labelsOf(potentials: readonly SurveyPotential[]): string[] {
  const names = potentials.map((potential) => {
    if (typeof potential === "string") return potential;
    const { file, model, calculator, plugin, kind } = potential;
    return String(file ?? model ?? calculator ?? plugin ?? kind);
  });
  return names.map((name, k) => (names.indexOf(name) < k ? `${name} (${k + 1})` : name));
}

function tablesOf(potential: SurveyPotential, folder: string, { crystal, set = [] }: SurveyOptions): Table {
  const table = typeof potential === "string" ? potentialTable(potential, folder) : potential;
  const tables: Table = structuredClone({ potential: table, ...(crystal && { crystal }) });
  for (const assignment of set) {
    const [key, value] = parseAssignment(assignment);
    if (!SETTABLE.test(key)) {
      throw new InputError(
        `A survey cannot set ${key}, only keys of crystal, potential and solver. Use --tolerance, --method and --rows for the rest.`,
      );
    }
    setKey(tables, key, value);
  }
  if (parseExperiment(tables, "The survey").crystal?.frame === "file")
    throw new InputError("A survey places its own defects, in the crystal's axes. Leave out crystal.frame.");
  return tables;
}

/** The subjects with only the rows that match a pattern. A pattern that matches none is refused. */
function narrowed(subjects: readonly Subject[], patterns: readonly string[]): Subject[] {
  const names = [...new Set(subjects.flatMap(({ quantities }) => quantities.map(({ name }) => name)))];
  const wanted = patterns.flatMap((pattern) => {
    const parts = pattern.split(/\*+/).map((part) => part.replace(/\W/g, "\\$&"));
    const matcher = new RegExp(`^${parts.join(".*")}$`);
    const found = names.filter((name) => matcher.test(name));
    if (found.length > 0) return found;
    throw new InputError(unknownRow(pattern, names));
  });
  return subjects.map((subject) => ({
    ...subject,
    quantities: subject.quantities.filter(({ name }) => wanted.includes(name)),
  }));
}

/**
 * Examines each potential and lists its rows. One whose crystal cannot be made does not stop the others, but a name
 * that is not found, or a fault that all share, is refused.
 */
export async function subjectsOf(
  potentials: readonly SurveyPotential[],
  folder: string,
  options: SurveyOptions,
): Promise<Subject[]> {
  if (potentials.length === 0 || !potentials.every((entry) => typeof entry === "string" || isTable(entry)))
    throw new InputError("Give a survey a potential's name or table, or a list of them.");
  if (options.rows?.length === 0)
    throw new InputError("The list of rows is empty. Name some, or leave it out.");
  const labels = labelsOf(potentials);
  const subjects: Subject[] = [];
  for (const [k, tables] of potentials.map((potential) => tablesOf(potential, folder, options)).entries()) {
    options.signal?.throwIfAborted();
    try {
      const host = await examine(tables, folder, options);
      const rows = rowsOf(host, options.harmonic);
      subjects.push({
        label: labels[k],
        host,
        quantities: rows.filter(({ onRequest }) => options.rows ?? !onRequest),
        offered: rows,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      subjects.push({ label: labels[k], quantities: [], offered: [], error });
    }
  }
  if (subjects.every(({ error }) => error)) throw subjects[0].error;
  return options.rows ? narrowed(subjects, options.rows) : subjects;
}
