// A TypeDoc plugin. It names each module as it is imported, groups the exports of `optatc` under the headings of
// api.ts, and puts each example on the pages of the exports that it shows.
import { Comment, CommentTag, Converter, ReflectionKind } from "typedoc";
import { apiExamples } from "./api-examples.mjs";
import { read } from "./workspace.mjs";

const MODULES = { index: "optatc", plugin: "optatc/plugin", testing: "optatc/testing" };

/** The headings of api.ts, which are its `//` lines, each with the words that stand under it. */
function sections() {
  const parts = read("packages/optatc/src/api.ts")
    .split(/^\/\/ /m)
    .slice(1);
  return parts.map((part) => {
    const [heading, ...lines] = part.split("\n");
    return {
      heading,
      words:
        lines
          .join("\n")
          .replace(/"[^"]*"/g, "")
          .match(/\w+/g) ?? [],
    };
  });
}

function tag(reflection, name, kind, text) {
  const owner = reflection.signatures?.[0] ?? reflection;
  (owner.comment ??= new Comment()).blockTags.push(new CommentTag(name, [{ kind, text }]));
}

export function load(app) {
  const [tasks, examples] = [sections(), apiExamples()];
  app.options.addReader({
    name: "task-order",
    order: 1000,
    supportsPackages: false,
    read: (options) => options.setValue("groupOrder", [...tasks.map(({ heading }) => heading), "*"]),
  });
  const annotate = ({ project }) => {
    for (const module of project.children ?? []) {
      module.name = MODULES[module.name];
      for (const member of module.children.filter(({ kind }) => kind !== ReflectionKind.Module)) {
        if (!(member.signatures?.[0] ?? member).comment?.summary.length)
          app.logger.warn(`${member.name} has no doc comment.`);
        const task = tasks.find(({ words }) => words.includes(member.name));
        if (task && module.name === "optatc") tag(member, "@group", "text", task.heading);
        for (const { code } of examples.filter(({ shows }) => shows.includes(member.name)))
          tag(member, "@example", "code", `\`\`\`ts\n${code}\`\`\``);
      }
    }
  };
  // A comment may link to a helper of ours that has no page.
  app.converter.addUnknownSymbolResolver((_reference, _owner, _part, symbol) =>
    symbol?.packageName.startsWith("@optatc/") ? "#" : undefined,
  );
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, annotate);
}
