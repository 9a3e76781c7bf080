/** The names that a release promises, read in the same way when they are recorded and when they are tested. */

/** Every key of a JSON schema, with each type or choice that it takes. */
export function keysOf(root: object, node = root, path = ""): string[] {
  const {
    $ref,
    type,
    properties = {},
    items,
    anyOf = [],
    oneOf = [],
    ...rest
  } = node as Record<string, never>;
  if ($ref) {
    const steps = String($ref).split("/").slice(1);
    return keysOf(
      root,
      steps.reduce((part, step) => part[step as never], root),
      path,
    );
  }
  const choices: unknown[] = rest.enum ?? (rest.const === undefined ? [] : [rest.const]);
  return [
    ...(choices.length > 0 ? choices.map((choice) => `${path} = ${choice}`) : [`${path}: ${type}`]),
    ...Object.entries<object>(properties).flatMap(([key, part]) =>
      keysOf(root, part, path ? `${path}.${key}` : key),
    ),
    ...(items ? keysOf(root, items, `${path}[]`) : []),
    ...[...anyOf, ...oneOf].flatMap((part) => keysOf(root, part, path)),
  ];
}

/** The flags that a command's help lists. One that takes a value ends in `VALUE`. */
export function flagsIn(help: string): string[] {
  const lines = help.matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: <)?)/gm);
  return Array.from(lines, ([, flag]) => flag.replace(" <", " VALUE"));
}

/** What `typeof` says of each export of a module. */
export function kindsOf(module: object): Record<string, string> {
  return Object.fromEntries(Object.entries(module).map(([name, value]) => [name, typeof value]));
}
