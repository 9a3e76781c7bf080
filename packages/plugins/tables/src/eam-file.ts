import {
  InputError,
  parseNumber,
  unlessRefused,
  type CrystalHint,
  type CubicTable,
  type EmbeddedAtomForm,
} from "@optatc/core";
import { correctedHint } from "./crystal-hint.js";
import { interpolateSamples } from "./cubic-table.js";
import {
  crystalHint,
  isElementLine,
  readEamHeader,
  startsAsElementLine,
  type EamHeader,
} from "./eam-header.js";
import { potentialFromTables } from "./embedded-atom.js";
import { embeddingEnergy, stepsOf } from "./embedding-table.js";
import type { TableSet } from "./table-set.js";
import type { TableReader } from "./table-reader.js";

/** The content of a file in one of LAMMPS's embedded-atom formats. */
export interface EamFile extends TableSet {
  /** The embedded-atom part, interpolated as LAMMPS does. */
  readonly tables: Required<EmbeddedAtomForm>;
  /** The file's energy unit in eV. It is already applied to `tables`, but not to `further`. */
  readonly energyUnit: number;
}

/** The hartree times the Bohr radius in eV Å, rounded as the `funcfl` format defines it. */
const COULOMB = 27.2 * 0.529;

/** How many tables of distance the rest of a file has room for, after its embedding functions and element lines. */
function distanceTableCount({ reader, species, densityCount, distanceCount }: EamHeader): number {
  return Math.round((reader.remaining() - (species?.length ?? 1) * (densityCount + 4)) / distanceCount);
}

/** Refuses numbers after the last table, except a single one, or a line of zeros, as some published files have. */
function checkEnd(reader: TableReader, pairValues: number, expectsFurther: boolean): void {
  const count = reader.remaining();
  const words = reader.words();
  if (count <= 1 || parseNumber(words[0]) === undefined) return;
  if (count === words.length && words.every((word) => parseNumber(word) === 0)) return;
  let cause =
    "The header's counts are wrong, or lines were repeated: download the file again, or remove them.";
  if (!expectsFurther && Math.round(count / pairValues) === 2)
    cause = "This is an angular-dependent potential: read it as ADP, not as EAM.";
  else if (!expectsFurther && count > 100 && count < 2 * pairValues)
    cause = "The header's counts are wrong, or it is a truncated ADP file: download it again.";
  else if (count === words.length && /^[1-9]\d*$/.test(words[0]) && Number(words[0]) === count - 2)
    cause = "They are the polynomial of a concentration-dependent potential (eam/cd), which needs LAMMPS.";
  throw reader.error(`${count} values follow the last table. ${cause}`);
}

/** Reads the tables. With `freshLines`, each starts on a new line and surplus values before it are dropped. */
function readBody(
  header: EamHeader,
  name: string,
  sets: number,
  reader: TableReader,
  freshLines: boolean,
): EamFile {
  const { species, funcfl, densityCount, densityStep, distanceCount, distanceStep, cutoff, energyUnit } =
    header;
  const elements = species ?? ["the element"];
  const pairCount = (elements.length * (elements.length + 1)) / 2;
  const samples = (count: number, what: string): Float64Array => {
    const values = reader.numbers(count, what);
    if (freshLines) reader.endLine();
    // LAMMPS regrids a funcfl file onto its own knots, all but the last.
    return funcfl ? values.subarray(0, -1) : values;
  };
  const inElectronVolts = (values: Float64Array): Float64Array =>
    energyUnit === 1 ? values : values.map((value) => value * energyUnit);
  const radial = (values: Float64Array): CubicTable => interpolateSamples(values, distanceStep);
  const readDensity = (element: string): CubicTable =>
    radial(samples(distanceCount, `the density of ${element}`));
  const readEmbedding = (element: string): CubicTable =>
    interpolateSamples(
      inElectronVolts(samples(densityCount, `the embedding function of ${element}`)),
      densityStep,
    );
  const readPairs = (what: string, convert: (values: Float64Array) => Float64Array): CubicTable[][] => {
    const lower = elements.map((first, i) =>
      elements
        .slice(0, i + 1)
        .map((second) => radial(convert(samples(distanceCount, `${what} of ${first}-${second}`)))),
    );
    return elements.map((_, i) => elements.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  };

  const crystals: CrystalHint[] = [];
  const embeddings: CubicTable[] = [];
  const bySource: CubicTable[][] = [];
  let pair: CubicTable[][];
  if (funcfl) {
    crystals.push(funcfl);
    embeddings.push(readEmbedding(elements[0]));
    const charge = samples(distanceCount, `the effective charge of ${elements[0]}`);
    pair = [[radial(inElectronVolts(charge.map((z) => COULOMB * z * z)))]];
    bySource.push([readDensity(elements[0])]);
  } else {
    let finnisSinclair = false;
    for (const element of elements) {
      const words = reader.words();
      if (!startsAsElementLine(words))
        throw reader.error(
          `expected the line of ${element}: atomic number, mass, lattice constant and lattice. ` +
            `The file is truncated, or its header's counts are wrong: download it again.`,
        );
      crystals.push(crystalHint(reader, words));
      embeddings.push(readEmbedding(element));
      const first = readDensity(element);
      if (bySource.length === 0 && elements.length > 1) {
        const next = reader.copy().words();
        const unlabelled = next.length < 4 || parseNumber(next[3]) !== undefined;
        // An element's line with spare numbers looks like a line of a table, and only the file's length tells.
        const spare = words.length > 4 && !isElementLine(words) && startsAsElementLine(next);
        finnisSinclair =
          (!isElementLine(next) && !spare) ||
          (unlabelled && distanceTableCount(header) === elements.length ** 2 + pairCount);
      }
      bySource.push(elements.map((_, host) => (finnisSinclair && host > 0 ? readDensity(element) : first)));
    }
    pair = readPairs("the pair function", inElectronVolts);
  }
  const further = Array.from({ length: sets }, (_, k) =>
    readPairs(`further function ${k + 1}`, (values) => values),
  );
  checkEnd(reader, pairCount * distanceCount, sets > 0);

  const lastDensity = (densityCount - 1) * densityStep;
  const embedding = {
    density: elements.map((_, host) => bySource.map((row) => row[host])),
    energy: embeddingEnergy(embeddings, lastDensity),
    lastDensity: elements.map(() => lastDensity),
    steps: embeddings.map(stepsOf),
  };
  const tables = { pair, embedding };
  const potential = potentialFromTables({ name, cutoff }, tables);
  const hints = crystals.map((hint, index) => correctedHint(potential, index, hint));
  return {
    description: { name, cutoff, units: "metal", species, crystals: hints },
    tables,
    embeddings,
    further,
    energyUnit,
  };
}

/**
 * Reads a `funcfl`, `setfl` or Finnis-Sinclair file, whichever its content is. Formats that extend `setfl` ask for
 * the `furtherSets` of pair tables that they append.
 */
export function readEamFile(text: string, name: string, furtherSets = 0): EamFile {
  const header = readEamHeader(text, name);
  const reader = header.reader.copy();
  try {
    return readBody(header, name, furtherSets, reader, true);
  } catch (error) {
    if (!(error instanceof InputError) || reader.dropped === 0) throw error;
    // LAMMPS starts each table on a new line. Other writers let one table run on from the last.
    try {
      return readBody(header, name, furtherSets, header.reader.copy(), false);
    } catch {
      throw error;
    }
  }
}

/** How many sets of pair tables a text holds beyond those of a `setfl` file, by its length. Zero for any other text. */
export function furtherTableSets(text: string): number {
  const header = unlessRefused(() => readEamHeader(text, ""));
  if (!header?.species || header.funcfl) return 0;
  const count = header.species.length;
  const pairCount = (count * (count + 1)) / 2;
  const tables = distanceTableCount(header) - pairCount;
  const sets = (tables - count) / pairCount;
  return tables !== count ** 2 && Number.isInteger(sets) && sets > 0 ? sets : 0;
}
