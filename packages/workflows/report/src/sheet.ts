/** One value of a survey's table. A cell with no `value` is empty, or says why it has none. */
export interface SheetCell {
  /** What the table shows. */
  readonly text: string;
  readonly value?: number;
  readonly error?: number;
  /** Whether the state is not known to be a minimum. */
  readonly isSaddle?: boolean;
  /** A barrier's energy along its path. */
  readonly path?: readonly { readonly coordinate: number; readonly energy: number; readonly slope: number }[];
  /** An unstable fault's γ-line. */
  readonly gammaLine?: readonly { readonly coordinate: number; readonly energy: number }[];
}

/** One quantity of a survey's table, with a cell for each column. */
export interface SheetLine {
  readonly name: string;
  readonly description: string;
  readonly unit: string;
  readonly cells: readonly SheetCell[];
}

/** A survey as a table, with the potentials side by side. */
export interface Sheet {
  readonly title: string;
  /** Each potential's name and its crystal in words, and then each source of compared values. */
  readonly columns: readonly { readonly name: string; readonly crystal: string }[];
  /** The lines under their headings. */
  readonly groups: readonly {
    readonly heading: string;
    /** Whether its values get a figure. */
    readonly isPlotted: boolean;
    readonly lines: readonly SheetLine[];
  }[];
  readonly flags: readonly string[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
