import type { AtomFields } from "@optatc/core";
import { sitePosition, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { PlacedDefect } from "../point/edit.js";

/** The atoms within this many spacings of an interstitial site form its cage. */
const CAGE = 0.9;
/** An interstitial has left its site once it has moved this many spacings past each of them. The next hole of a stacking fault lies 0.58 away. */
const LEFT = 0.45;

/** The warning that an interstitial has left the hole that it was put in, as it does where a dislocation's core has closed that hole. */
export function leftSiteWarnings(
  { lattice }: Crystal,
  defects: readonly PlacedDefect[],
  { positions, displacements, species, period }: AtomFields,
): string[] {
  const hasLeft = ({ site, shift }: PlacedDefect["added"][number]): boolean => {
    const hole = mat.apply(lattice.deformation, vec.add(sitePosition(lattice, site), shift));
    const distances = Array.from(species, (_, atom) =>
      vec.norm(vec.nearestImage(vec.sub(vec.at(positions, atom), hole), period)),
    );
    const [own, ...cage] = [...distances.keys()]
      .filter((atom) => distances[atom] < CAGE * lattice.spacing)
      .sort((one, other) => distances[one] - distances[other])
      .map((atom) => vec.at(displacements, atom));
    return cage.length > 0 && cage.every((moved) => vec.norm(vec.sub(moved, own)) > LEFT * lattice.spacing);
  };
  return defects.some(({ added, removed }) => added.length === 1 && removed.length === 0 && hasLeft(added[0]))
    ? [
        "An interstitial has left the site that it was put in. The energies are those of the site where it came to rest.",
      ]
    : [];
}
