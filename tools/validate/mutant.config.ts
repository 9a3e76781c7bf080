// Runs the tests with one constant changed as it is compiled. `mutations.ts` names it in OPTATC_MUTANT.
import { defineConfig, mergeConfig, type ViteUserConfig } from "vitest/config";
import base from "../../vitest.config.js";

const [file, name, value] = JSON.parse(process.env.OPTATC_MUTANT ?? "[]") as string[];

const mutation = defineConfig({
  test: { testTimeout: 20_000 },
  plugins: [
    {
      name: "mutant",
      enforce: "pre",
      transform: (code: string, id: string): string | undefined =>
        id.endsWith(file)
          ? code.replace(new RegExp(`(const ${name}\\b[^=]*= )[^;]*`), `$1${value}`)
          : undefined,
    },
  ],
});

const projects = (base.test?.projects as ViteUserConfig[]).map((project) => mergeConfig(project, mutation));

export default defineConfig({ test: { ...base.test, projects } });
