import type { StructureFinding } from "./types.js";

/** An atom that is nearer to one site than to any other. */
export interface Occupant {
  /** Its element. */
  readonly element: string;
  /** Whether the perfect crystal has that element on this site. */
  readonly belongs: boolean;
  /** Whether it has that element on any site. */
  readonly isHost: boolean;
  /** Its distance from the site, in spacings. */
  readonly distance: number;
}

/** The elements that dissolve between a host's atoms, and so sit beside a vacancy without filling it. */
const SMALL_ATOMS = new Set(["H", "D", "T", "He", "B", "C", "N", "O"]);
/** A small atom fills a site from within this many spacings. That is under half the way to the holes of bcc and fcc. */
const ON_SITE = 0.2;

/** The defects at one site. At most one atom fills it, and all others are interstitials. */
export function tally(
  occupants: readonly Occupant[],
): Pick<StructureFinding, "vacancies" | "interstitials" | "substitutions"> {
  const filled = occupants.some(
    ({ element, isHost, distance }) => isHost || !SMALL_ATOMS.has(element) || distance < ON_SITE,
  );
  return {
    vacancies: Number(!filled),
    interstitials: occupants.length - Number(filled),
    substitutions: Number(filled && !occupants.some(({ belongs }) => belongs)),
  };
}
