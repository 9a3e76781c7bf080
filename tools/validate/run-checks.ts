/** Runs the checks that the command line names, or else all of them. An unknown name ends the process before any starts. */
export async function runChecks(checks: Readonly<Record<string, () => unknown>>): Promise<void> {
  const asked = process.argv.slice(2);
  const unknown = asked.find((name) => !Object.hasOwn(checks, name));
  if (unknown !== undefined) {
    console.error(`There is no check "${unknown}". Choose from ${Object.keys(checks).join(", ")}.`);
    process.exit(2);
  }
  for (const name of asked.length > 0 ? asked : Object.keys(checks)) await checks[name]();
}
