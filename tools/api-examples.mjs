// The examples of the API reference. Each is a whole program in docs/api/examples, whose first line names the exports
// on whose pages it appears, as in `// Shows: solve, morseEam`. CI runs them all.
import { filesIn } from "./imports.mjs";
import { read } from "./workspace.mjs";

/** Each example's file, the names that it shows, and its code. */
export function apiExamples() {
  return filesIn("docs/api/examples").map((file) => {
    const [, names = "", code] = /^(?:\/\/ Shows: (.*)\n)?([^]*)$/.exec(read(file));
    return { file, shows: names.match(/\w+/g) ?? [], code };
  });
}
