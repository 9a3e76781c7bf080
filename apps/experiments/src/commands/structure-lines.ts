import type { StructureResult } from "@optatc/experiment";
import { fixed, labelled, rounded } from "@optatc/results";

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

/** What a structure file was found to hold, for people. `unit` follows a length. */
export function structureLines(found: StructureResult, unit: string): string[] {
  const axes = found.orientation.map(
    (axis, k) => `${"xyz"[k]} = (${axis.map((x) => fixed(x, 3)).join(", ")})`,
  );
  const defects = [
    found.vacancies && counted(found.vacancies, "vacancy", "vacancies"),
    found.interstitials && counted(found.interstitials, "interstitial"),
    found.substitutions && counted(found.substitutions, "substitution"),
  ].filter(Boolean);
  const shape = found.periodic ? "periodic cell" : "cluster";
  return [
    "",
    labelled("Structure", `${found.file}: ${found.format}, a ${shape} of ${found.atoms} atoms`),
    labelled(
      "Its lattice",
      `a = ${rounded(found.a, 5)}${unit}, strained by ${fixed(100 * found.strain, 2)} %, shaken by ${fixed(found.shaking, 3)}${unit}`,
    ),
    labelled("Its axes", axes.join(", ")),
    labelled(
      "Its defects",
      `${defects.join(", ") || "displaced atoms"} in ${counted(found.clusters, "place")}; ${counted(found.kept, "atom")} kept in position`,
    ),
  ];
}
