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

/** The tables of quantities and options, and the types that derive keys from them. Their keys are shown where they end up. */
const DERIVATION =
  /^(?:OPTIONS|QUANTITIES|\w+_FIELDS|(?:Values|Estimates|Keys|Types)(?:Of)?|QuantityKeys|Keyed|SnakeCase|Read|Holder|TableName|Value|Rule|Idle|Solved)$/;

/** The library's type that has the quantities of each part of a result. */
const HOLDERS = {
  RunResult: "Solution",
  BarrierRunResult: "Barrier",
  BarrierResult: "Barrier",
  Run: "Solution",
};

/** TypeScript drops the doc comment of a key whose name it derives, so that of the library's field is copied. */
export function documentDerivedKeys(project) {
  const types = project.getReflectionsByKind(
    ReflectionKind.Interface | ReflectionKind.TypeAlias | ReflectionKind.Variable,
  );
  const membersOf = (name) => types.find((type) => type.name === name)?.children ?? [];
  for (const [name, holder] of Object.entries(HOLDERS)) {
    for (const member of membersOf(name).filter(({ comment }) => !comment)) {
      const field = member.name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
      const stem = member.name.replace(/_?error_?estimate$/i, "") || "energy";
      const bound = new Comment([
        {
          kind: "text",
          text: `A bound on the error of the ${stem.replace(/_|(?=[A-Z])/g, " ").toLowerCase()}.`,
        },
      ]);
      member.comment =
        stem === member.name
          ? membersOf(holder)
              .find((own) => own.name === field)
              ?.comment?.clone()
          : bound;
    }
  }
  for (const type of types.filter(({ name }) => DERIVATION.test(name))) project.removeReflection(type);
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
    documentDerivedKeys(project);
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
