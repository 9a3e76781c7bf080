import { didYouMean, EngineError } from "@optatc/core";
import type { Api } from "./api.js";

/** How many names a message offers. */
const OFFERED = 6;

/** The error for a model that is not installed, with the installed ones whose names are like it. */
export function missingModel({ func, constant }: Api, collections: unknown, name: string): EngineError {
  const cache = func("int KIM_Collections_CacheListOfItemNamesByType(void *, int, _Out_ int *)");
  const nameAt = func("int KIM_Collections_GetItemNameByType(void *, int, _Out_ const char **)");
  const installed = ["portableModel", "simulatorModel"].flatMap((type) => {
    const [count, item] = [[0], [""]];
    cache(collections, constant(`COLLECTION_ITEM_TYPE_${type}`), count);
    return Array.from({ length: count[0] }, (_, k) => (nameAt(collections, k, item) ? "" : item[0]));
  });
  const parts = name.toLowerCase().split("_");
  const similar = installed.filter((item) => parts.every((part) => item.toLowerCase().includes(part)));
  const hint =
    similar.length > 0
      ? `Give a full name, such as:\n${similar.slice(0, OFFERED).join("\n")}`
      : didYouMean(name, installed);
  return new EngineError(
    `There is no such model among the ${installed.length} installed. ${hint || `Install it with \`kim-api-collections-management install user ${name}\`.`}`,
  );
}
