// A TypeDoc plugin that names each module as it is imported, rather than by its path.
import { Converter } from "typedoc";

const PUBLIC = { "packages/optatc/src": "optatc", "packages/optatc/src/testing": "optatc/testing" };

export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children ?? [])
      module.name = PUBLIC[module.name] ?? module.name.replace(/^packages\/([\w-]+)\/src$/, "@optatc/$1");
  });
}
