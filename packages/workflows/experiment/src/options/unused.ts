import type { Solved } from "./idle.js";
import { optionsOf, type Option, type TableName } from "./table.js";

/** An option that was given, and changed nothing. */
export interface UnusedOption {
  /** Its dotted key, such as `solver.plugin`. */
  readonly key: string;
  /** Why it had no effect. */
  readonly reason: string;
}

/** The options that had no effect, of those for which `valueOf` gives a value. `auto` asks for nothing. */
export function unusedOptions(
  valueOf: (option: Option & { table: TableName; key: string }) => unknown,
  solved: Solved,
): UnusedOption[] {
  return optionsOf().flatMap((option) => {
    const reason = (valueOf(option) ?? "auto") !== "auto" && option.idle?.(solved);
    return reason ? { key: `${option.table}.${option.key}`, reason } : [];
  });
}

/** The warning for an option that had no effect. */
export function unusedWarning({ key, reason }: UnusedOption): string {
  return `${key} had no effect: ${reason}.`;
}
