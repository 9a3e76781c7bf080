// An esbuild plugin that imports each name from the file that defines it, not from its package's index. esbuild gives
// a chunk every file that an index leads to, used or not, so `optatc --version` would load the whole program.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { folderNamed, root } from "./workspace.mjs";

const NAMED_IMPORT = /^import \{([^}]*)\} from "(@optatc\/[\w-]+)";/gm;
const RE_EXPORT = /^export (?:\{([^}]*)\}|\*) from "(\.[^"]+)\.js";/gm;
const DEFINITION = /^export (?:async )?(?:function\*?|class|const) (\w+)/gm;

/** The values in a list such as `a, b as c, type D`, each as its name there and its name here. */
function valuesIn(list) {
  const entries = list.split(",").map((entry) => entry.trim());
  return entries
    .filter((entry) => entry !== "" && !entry.startsWith("type "))
    .map((entry) => entry.split(" as "))
    .map(([there, here = there]) => [there, here]);
}

/** For each value that a file exports, the file from which it comes and its name there. */
function originsOf(file) {
  const text = readFileSync(file, "utf8");
  const passedOn = [...text.matchAll(RE_EXPORT)].flatMap(([, list, path]) => {
    const source = join(dirname(file), `${path}.ts`);
    return list === undefined
      ? originsOf(source)
      : valuesIn(list).map(([there, here]) => [here, { file: source, name: there }]);
  });
  return [...passedOn, ...Array.from(text.matchAll(DEFINITION), ([, name]) => [name, { file, name }])];
}

/** The plugin. A name whose origin it cannot find still comes from the index. */
export function directImports() {
  const packages = new Map();
  const origins = (name) => {
    const index = join(root, folderNamed(name), "src", "index.ts");
    if (!packages.has(name)) packages.set(name, new Map(originsOf(index)));
    return packages.get(name);
  };
  const direct = (statement, list, from) => {
    const imports = valuesIn(list).map(([there, here]) => {
      const { file = from, name = there } = origins(from).get(there) ?? {};
      return `import { ${name} as ${here} } from ${JSON.stringify(file)};`;
    });
    // The lines keep their numbers, for esbuild's messages.
    return imports.join(" ") + statement.replace(/[^\n]/g, "");
  };
  return {
    name: "direct-imports",
    setup({ onLoad }) {
      onLoad({ filter: /\.ts$/ }, ({ path }) => ({
        contents: readFileSync(path, "utf8").replace(NAMED_IMPORT, direct),
        loader: "ts",
      }));
    },
  };
}
