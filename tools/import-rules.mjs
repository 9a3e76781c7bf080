// Two ESLint rules on what may be imported, beside Nx's rule on the layers of the source.
import { relative } from "node:path";
import { importFinder, reachable } from "./imports.mjs";
import { folderOf, read, root, workspacePackages } from "./workspace.mjs";

const packages = workspacePackages();
const importsOf = importFinder();
const pathOf = ({ filename }) => relative(root, filename).replaceAll("\\", "/");
const isSource = (file) => file.includes("/src/");
const layerOf = (folder) => packages.find((one) => one.folder === folder).nx.tags[0].replace("layer:", "");

/** A test imports no source from a layer above its own, by itself or through a helper. The option lists the layers, lowest first. */
const testsStayLow = {
  meta: { schema: [{ type: "array" }] },
  create: (context) => ({
    Program(node) {
      const height = (folder) => context.options[0].indexOf(layerOf(folder));
      const file = pathOf(context);
      const sources = reachable([file], (one) => (isSource(one) ? [] : importsOf(one))).filter(isSource);
      for (const folder of new Set(sources.map(folderOf))) {
        if (height(folder) <= height(folderOf(file))) continue;
        const message = `This test reaches ${folder}, which lies above its own package. Move the test there.`;
        context.report({ node, message });
      }
    },
  }),
};

/** Each name that users can import, with the package that it comes from, as in `@optatc/core InputError`. */
function publicNames() {
  const text = ["api", "plugin"].map((name) => read(`packages/optatc/src/${name}.ts`)).join("\n");
  return [...text.matchAll(/^export (?:type )?\{([^}]*)\} from "(@optatc\/[\w-]+)"/gm)].flatMap(
    ([, list, from]) => list.match(/\w+/g).map((name) => `${from} ${name}`),
  );
}

/** A built-in plugin imports from the workspace only what `optatc` or `optatc/plugin` exports. */
const pluginsStayOutside = {
  create(context) {
    const allowed = new Set(publicNames());
    const check = (node) => {
      const from = node.source?.value;
      if (typeof from !== "string" || !from.startsWith("@optatc/")) return;
      const names = node.specifiers?.map((one) => (one.imported ?? one.local).name) ?? ["Everything"];
      for (const name of names.filter((one) => !allowed.has(`${from} ${one}`))) {
        const message = `${name} of ${from} is not public. Do without it, or export it from packages/optatc/src/plugin.ts.`;
        context.report({ node, message });
      }
    };
    return { "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
};

export default { rules: { "tests-stay-low": testsStayLow, "plugins-stay-outside": pluginsStayOutside } };
