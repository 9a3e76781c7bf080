/**
 * Takes every crack of a census to the default tolerance, each in a process of its own. It counts those that answer
 * within two minutes, and checks K− ≤ Griffith's K ≤ K+ for each sharp tip that cleaves in its own plane.
 * Usage: crack-census.ts [PATTERN] [FLAGS OF `optatc crack`].
 */
import { eventText } from "@optatc/results";
import type { CrackResult } from "optatc";
import { flagsOf, runLimited } from "./limited.js";

/** A crack is stopped after this much processor time. */
const PATIENCE = 120;
/** The share of the cracks that must answer. */
const DEMANDED = 0.9;

type Geometry = readonly [plane: string, front?: string, blunt?: number];

const BCC: Geometry[] = [
  ["100", "010"],
  ["100", "011"],
  ["110", "001"],
  ["110", "1-10"],
  ["111", "11-2"],
  ["111", "1-10"],
];
const HOSTS: [crystal: Record<string, string>, cracks: Geometry[]][] = [
  [{ potential: "Fe_mm.eam.fs" }, BCC],
  [{ potential: "W_zhou.eam.alloy" }, BCC],
  [
    { potential: "Ni_u3.eam" },
    [
      ["100", "001"],
      ["110", "001"],
      ["111", "11-2", 2],
      ["111", "1-10", 2],
    ],
  ],
  [
    { potential: "Mg_mm.eam.fs" },
    [
      ["0001", "11-20"],
      ["0001", "1-100"],
      ["1-100", "0001", 2],
      ["11-20", "0001", 2],
    ],
  ],
  [
    { potential: "Si.sw" },
    [
      ["111", "1-10"],
      ["110", "001"],
      ["111", "11-2"],
    ],
  ],
  [{ potential: "lj", lattice: "triangular" }, [["0,1"], ["0,1", undefined, 2], ["1,0", undefined, 2]]],
];

/** Whether Griffith's K lies between the two critical loads, as it must where a sharp tip can move both ways. */
function bracketsGriffith(crack: CrackResult): boolean {
  const { k_minus: low, k_plus: high = NaN, griffith = NaN } = crack;
  if (low === undefined || crack.event_plane) return true;
  return (
    low - (crack.k_minus_error_estimate ?? 0) <= griffith &&
    griffith <= high + (crack.k_plus_error_estimate ?? 0)
  );
}

function described(crack: CrackResult): string {
  const loads = { "K−": crack.k_minus, Griffith: crack.griffith, Rice: crack.rice, "K+": crack.k_plus };
  const known = Object.entries(loads).flatMap(([name, k]) =>
    k === undefined ? [] : `${name} ${k.toPrecision(4)}`,
  );
  return `${known.join(", ")} ± ${crack.k_plus_error_estimate?.toExponential(1)}; ${eventText(crack)}`;
}

const given = process.argv.slice(2);
const pattern = new RegExp(given[0]?.startsWith("-") ? "" : (given.shift() ?? ""));
const counts = { all: 0, answered: 0, met: 0, wrong: 0 };
for (const [crystal, cracks] of HOSTS)
  for (const [plane, front, blunt] of cracks) {
    const name = `${crystal.potential} (${plane})${front ? `[${front}]` : ""}${blunt ? " blunt" : ""}`;
    if (!pattern.test(name)) continue;
    const flags = flagsOf({ ...crystal, plane, front, blunt });
    const { result, message, seconds, megabytes, isStopped } = runLimited(
      ["crack", ...flags, ...given],
      PATIENCE,
    );
    const crack = result?.tolerance_met === undefined ? undefined : result.crack;
    const isWrong = isStopped || (crack !== undefined && !bracketsGriffith(crack));
    counts.all++;
    counts.answered += Number(crack !== undefined);
    counts.met += Number(result?.tolerance_met === true);
    counts.wrong += Number(isWrong);
    const verdict = isWrong ? "WRONG" : result?.tolerance_met ? "met" : crack ? "rough" : "none";
    const ending = isStopped ? "stopped" : crack ? described(crack) : message;
    console.log(
      `${verdict.padEnd(5)} ${name.padEnd(34)} ${seconds.toFixed(1).padStart(5)} s ${megabytes.toFixed(0).padStart(4)} MB  ${ending}`,
    );
  }
console.log(
  `${counts.answered} of ${counts.all} cracks answered, and ${counts.met} met the tolerance. ${counts.wrong} ran out of time or broke Griffith's bound.`,
);
if (counts.wrong > 0 || counts.answered < DEMANDED * counts.all) process.exitCode = 1;
