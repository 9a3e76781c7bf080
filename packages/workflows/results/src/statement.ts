import type { Reading } from "./keys.js";

/** One labelled part of an answer, as the terminal and the report show it. */
export interface Statement {
  readonly label: string;
  /** The label in the terminal, where `label` is too long. */
  readonly short?: string;
  /** The value with its error and its unit; for a tensor or a list, the error of each entry. */
  readonly text: string;
  /** The entries of a tensor or a list. */
  readonly rows?: readonly (readonly string[])[];
  /** The unit of the value. */
  readonly unit?: string;
  /** What a report says of it when it is the main answer. */
  readonly note?: string;
  /** The quantity that it states, if it is one. */
  readonly reading?: Reading;
}
