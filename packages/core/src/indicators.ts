/** An ℓ² strain error, split by where it lies. */
export interface LocalErrors {
  /** The part in each element of the solution's mesh. The parts add in squares. */
  readonly elements: Float64Array;
  /** The part in the atomistic region once more, split among the solution's atoms. */
  readonly atoms: Float64Array;
}

/** An estimate of a solution's ℓ² strain error from the forces that it leaves. It is no bound. */
export interface Indicators extends LocalErrors {
  /** The whole estimate. The next three add up to it in squares, and so do `elements`. */
  readonly total: number;
  /** What the forces on the atoms would release: the error of the Cauchy-Born rule and of the coupling. */
  readonly modelling: number;
  /** What the elements cannot resolve. */
  readonly coarsening: number;
  /** What is lost where the mesh ends, or follows a body's boundary in steps. */
  readonly boundary: number;
  /** The true errors, where there is a reference. The simplices of one cube share its error evenly. */
  readonly errors?: LocalErrors;
}
