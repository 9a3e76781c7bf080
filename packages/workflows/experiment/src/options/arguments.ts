import { defined } from "@optatc/results";
import type { Rule } from "./rules.js";
import { optionsOf, type KeysOf, type Option, type OPTIONS, type TableName } from "./table.js";

type CamelCase<Key> = Key extends `${infer First}_${infer Rest}`
  ? `${First}${Capitalize<CamelCase<Rest>>}`
  : Key;
type ArgumentName<Key, Row> = (Row extends { argument: infer Name } ? Name : CamelCase<Key>) & string;

/** The keys of a table under the names that the library gives them. */
export type ArgumentsOf<Name extends TableName> = {
  readonly [Key in keyof KeysOf<Name> as ArgumentName<Key, (typeof OPTIONS)[Name][Key]>]: KeysOf<Name>[Key];
};

/** A key or a flag's name in camel case. */
export function camelCase(name: string): string {
  return name.replace(/[_-](\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** An option's name in the library, if it is passed on as it is. */
export function argumentName({
  key,
  argument = camelCase(key),
}: Option & { key: string }): string | undefined {
  return argument || undefined;
}

/** Something for each option of a table that the library takes, under its name there. */
function byArgument(table: TableName, valueOf: (option: Option & { key: string }) => unknown): object {
  const named = optionsOf(table).filter(argumentName);
  return defined(Object.fromEntries(named.map((option) => [argumentName(option), valueOf(option)])));
}

/** The library's arguments that a table of an experiment stands for. */
export function argumentsOf<Name extends TableName>(table: Name, keys: KeysOf<Name> = {}): ArgumentsOf<Name> {
  return byArgument(table, ({ key }) => keys[key as keyof typeof keys]) as ArgumentsOf<Name>;
}

/** The rules of the library's arguments that come from a table, for those of its options that are `taken`. */
export function rulesOf<Name extends TableName>(
  table: Name,
  taken: (option: Option & { key: string }) => boolean = () => true,
): Record<keyof ArgumentsOf<Name>, Rule> {
  return byArgument(table, (option) => (taken(option) ? option.value.rule : undefined)) as Record<
    keyof ArgumentsOf<Name>,
    Rule
  >;
}
