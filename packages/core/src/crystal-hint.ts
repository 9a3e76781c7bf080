/** What a potential knows about the crystal of one of its species. */
export interface CrystalHint {
  /** A lattice name, such as `fcc`. */
  readonly lattice?: string;
  /** A first guess of the lattice constant. */
  readonly a?: number;
  /** The atomic mass in g/mol. */
  readonly mass?: number;
}
