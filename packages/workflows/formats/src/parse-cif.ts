import { InputError, parseFraction, type Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { isGroup, orbitOf, readOperation, sameAtomIn, type Operation } from "./cif-symmetry.js";
import { readCifBlocks, type CifBlock, type CifValue } from "./cif-syntax.js";
import { symbolOf } from "./elements.js";
import { beyondLimit, failAt, type Source } from "./lines.js";
import { spans } from "./parse-extxyz.js";
import type { Structure } from "./structure.js";
import { length, quoted } from "./xyz-header.js";

const OPERATIONS = /^_(?:space_group_symop_operation_xyz|symmetry_equiv_pos_as_xyz)$/;
/** The tags that name a space group, magnetic and modulated ones among them. */
const GROUP = /^_(?:symmetry_)?space_group_(?:\w+_)?(?:name|number)|^_symmetry_int_tables_number$/;
const SITES = /^_atom_site_(?:(?:fract|cartn)_[xyz]|label|type_symbol|occupancy|calc_flag)$/;
const CELL = /^_cell_(?:length_[abc]|angle_(?:alpha|beta|gamma))$/;
const WANTED = new RegExp([OPERATIONS, GROUP, SITES, CELL].map(({ source }) => source).join("|"));

/** An occupancy this close to 1 is full: a refinement prints 0.9999 for it. */
const FULL = 1e-3;
/** The most operations: eight times those of the largest space group, for a doubled cell. */
const MOST_OPERATIONS = 1536;
/** The most atoms that operations may make. Each listed site is compared with all of them. */
const MOST_IMAGES = 20_000;

/** A row of the table of atoms. */
interface Site {
  readonly label: string;
  readonly element: string;
  readonly place: Vector3;
  readonly line: number;
}

const isKnown = (value?: CifValue): value is CifValue => value !== undefined && !/^[?.]?$/.test(value.text);

/** A number, without the uncertainty in brackets that may follow it. */
function numberOf({ text, line }: CifValue, name: string): number {
  const bare = text.replace(/\(\d+\)$/, "");
  return length(/^-?\d+\/\d+$/.test(bare) ? String(parseFraction(bare)) : bare, failAt(name, line));
}

/** The cell vectors, with the first along x and the second in the xy plane. */
function cellOf(block: CifBlock, name: string): Vector3[] {
  const need = (tag: string): number => {
    const [value] = block.get(tag) ?? [];
    if (!value) throw new InputError(`${name} has no ${tag}. Add it.`);
    return numberOf(value, name);
  };
  const [a, b, c] = [..."abc"].map((axis) => need(`_cell_length_${axis}`));
  const angles = ["alpha", "beta", "gamma"].map((angle) => need(`_cell_angle_${angle}`));
  // Rounding makes the cosines of 60°, 90° and 120° exact.
  const [alpha, beta, gamma] = angles.map(
    (angle) => Number(Math.cos((angle * Math.PI) / 180).toFixed(15)) + 0,
  );
  const sine = Math.sqrt(1 - gamma ** 2);
  const y = (alpha - beta * gamma) / sine;
  const cell: Vector3[] = [
    [a, 0, 0],
    [b * gamma, b * sine, 0],
    [c * beta, c * y, c * Math.sqrt(1 - beta ** 2 - y ** 2)],
  ];
  if (!(Math.min(a, b, c, ...angles) > 0 && Math.max(...angles) < 180 && spans(cell)))
    throw new InputError(
      `${name} has a cell without volume. Correct its lengths and its angles, in degrees.`,
    );
  return cell;
}

/** The element that a type such as `Fe3+` or a label such as `Fe1` starts with. */
function elementOf(word: string): string {
  const letters = /^[A-Za-z]{0,2}/.exec(word)?.[0] ?? "";
  return symbolOf(letters) ?? symbolOf(letters.slice(0, 1)) ?? word;
}

function sitesOf(block: CifBlock, coordinates: string, name: string): Site[] {
  const [x, y, z, labels, types, occupancies, flags] = [
    ...[..."xyz"].map((axis) => `${coordinates}_${axis}`),
    ...["label", "type_symbol", "occupancy", "calc_flag"],
  ].map((column) => block.get(`_atom_site_${column}`) ?? []);
  const lacks = [y, z].some((column) => column.length !== x.length);
  if (lacks || [labels, types, occupancies].some((column) => ![0, x.length].includes(column.length)))
    failAt(name, x[0].line)("the atoms need x, y, z and their other columns in one loop.");
  return x.flatMap(({ line }, row) => {
    if (flags[row]?.text === "dum") return [];
    const fail = failAt(name, line);
    const { text: type } =
      [types[row], labels[row]].find(isKnown) ?? fail("the atom has no element. Add _atom_site_type_symbol.");
    const label = labels[row]?.text ?? type;
    const occupancy = isKnown(occupancies[row]) ? numberOf(occupancies[row], name) : 1;
    if (Math.abs(occupancy - 1) > FULL)
      fail(
        `the site ${quoted(label)} has the occupancy ${occupancy}. Partial occupancy is not supported: give an ordered cell, with one whole atom on each site.`,
      );
    const place = vec.from([x, y, z].map((column) => numberOf(column[row], name)));
    return [{ label, element: elementOf(type), place, line }];
  });
}

/** The listed operations. None are needed only in P 1, so a file that names another group without them is refused. */
function operationsOf(block: CifBlock, cell: readonly Vector3[], name: string): Operation[] {
  const listed = [...block].find(([tag]) => OPERATIONS.test(tag))?.[1] ?? [];
  const fail = ({ line }: CifValue, message: string): never => failAt(name, line)(message);
  const operations = listed.map(({ text, line }) => readOperation(text, cell, failAt(name, line)));
  const groups = [...block].flatMap(([tag, values]) => (GROUP.test(tag) ? values.filter(isKnown) : []));
  const other = groups.find(({ text }) => !/^(?:P\s*)?1(?:\s*\(1\))?$/i.test(text));
  if (other && operations.length <= 1)
    fail(
      other,
      `the space group is ${quoted(other.text)}, but its operations are not listed in _space_group_symop_operation_xyz. Save the file again with VESTA or ASE, which write them. If it lists every atom of the cell, name the group 'P 1'.`,
    );
  if (operations.length > MOST_OPERATIONS)
    fail(listed[0], `there are over ${MOST_OPERATIONS} symmetry operations. Give a smaller cell.`);
  if (!isGroup(operations))
    fail(listed[0], "the symmetry operations are not a whole group. Some are missing or mistyped.");
  return operations;
}

/** The sites with all their images. A site that is an image of an earlier one adds nothing. */
function expanded(
  sites: readonly Site[],
  operations: readonly Operation[],
  cell: readonly Vector3[],
  name: string,
): Site[] {
  const same = sameAtomIn(cell);
  const atoms: Site[] = [];
  for (const site of sites) {
    const fail = failAt(name, site.line);
    const twin = atoms.find(({ place }) => same(place, site.place));
    if (twin && twin.element !== site.element)
      fail(
        `${quoted(twin.label)} and ${quoted(site.label)} share a site. Partial occupancy is not supported: give an ordered cell.`,
      );
    if (!twin) atoms.push(...orbitOf(site.place, operations, cell).map((place) => ({ ...site, place })));
    if (atoms.length > MOST_IMAGES)
      fail(`the symmetry operations make over ${MOST_IMAGES} atoms. Give a smaller cell, or one in P 1.`);
  }
  return atoms;
}

/** Reads the last structure of a CIF file, and applies its symmetry operations. */
export function parseCif({ text, name, mostAtoms }: Source): Structure {
  const coordinatesOf = (block: CifBlock): string | undefined =>
    ["fract", "cartn"].find((kind) => block.has(`_atom_site_${kind}_x`));
  const blocks = readCifBlocks(text, name, WANTED).filter(coordinatesOf);
  const block = blocks.at(-1);
  if (!block)
    throw new InputError(`${name} has no atoms: _atom_site_fract_x is missing. It may be cut short.`);
  const cartesian = coordinatesOf(block) === "cartn";
  const sites = sitesOf(block, cartesian ? "cartn" : "fract", name);
  const cell = cartesian && !block.has("_cell_length_a") ? undefined : cellOf(block, name);
  const operations = cell ? operationsOf(block, cell, name) : [];
  if (cartesian && operations.length > 1)
    throw new InputError(`${name} has symmetry operations, so its atoms need _atom_site_fract_x, y and z.`);
  const atoms = cell && operations.length > 1 ? expanded(sites, operations, cell, name) : sites;
  if (atoms.length === 0) throw new InputError(`${name} has only dummy atoms.`);
  if (atoms.length > mostAtoms) throw new InputError(`${name}: ${beyondLimit(atoms.length, mostAtoms)}`);
  return {
    species: atoms.map(({ element }) => element),
    positions: Float64Array.from(
      atoms.flatMap(({ place }) => (cell && !cartesian ? vec.combine(cell, place) : place)),
    ),
    ...(cell && { cell, periodic: [true, true, true] }),
    format: "CIF",
    frames: blocks.length,
  };
}
