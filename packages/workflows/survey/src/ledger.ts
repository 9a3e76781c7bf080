import { isAbout, ONE_END } from "@optatc/core";
import { version, type Experiment, type Table } from "@optatc/experiment";
import type { SweepPoint } from "@optatc/sweep";
import type { Demand } from "./campaign.js";
import { flagsOf, type Line } from "./flags.js";
import type { Host } from "./host.js";
import type { Desk, Request } from "./quantity.js";
import { PERFECT } from "./rows/bulk.js";
import type { Subject } from "./subjects.js";
import type { SurveyResult, SurveyRow } from "./types.js";

const UNKNOWN: SweepPoint = { parameters: {}, status: "missing", runs: [] };

/** Warnings of an experiment that its row or a flag already gives in other words. */
const TOLD = [
  "saddle",
  "unknownStability",
  "toleranceMissed",
  "noChemicalPotential",
  "lowerCrystal",
  "frame",
  "reconstructs",
  "boundarySearch",
] as const;

function experimentOf({ tables, tolerance }: Host, method: string, request: Request): Table {
  const { defect, final, gamma, crack, diffusion, load, isPlanar, slack = 1 } = request;
  // A crack has its own method, and a relative tolerance.
  if (crack) return { ...tables, crack };
  // The corrected cell holds no dislocation.
  const kind =
    isPlanar || (method === "corrected-cell" && defect[0].kind === "dislocation") ? "auto" : method;
  return {
    ...tables,
    ...(gamma ? { gamma } : { defect }),
    final,
    diffusion,
    load,
    method: { kind, tolerance: Number((slack * tolerance).toPrecision(12)), ...request.method },
  };
}

/** Dislocations take longest and barriers next. They start first, so that no worker is left alone with one at the end. */
function urgency({ experiment }: Demand): number {
  const { defect = [], final, diffusion } = experiment as unknown as Experiment;
  return 2 * Number(defect[0]?.kind === "dislocation") + Number(Boolean(final ?? diffusion));
}

/** The experiments of a survey as far as they are known, and the table that they give. */
export class Ledger {
  /** How the experiments stand that were looked for, by label. */
  readonly points = new Map<string, SweepPoint>();
  private readonly subjects: readonly Subject[];
  private readonly method: string;

  constructor(subjects: readonly Subject[], method = "auto") {
    this.subjects = subjects;
    this.method = method.toLowerCase();
  }

  /** The experiments that the rows ask for now, by label, in the order in which to start them. */
  demands(): [label: string, demand: Demand][] {
    const all = this.subjects.flatMap((subject) => [...this.read(subject).asked]);
    return all.sort(([, one], [, other]) => urgency(other) - urgency(one));
  }

  /** The survey as it stands. */
  result(): SurveyResult {
    const parts = this.subjects.map((subject) => this.partOf(subject));
    return {
      format: 1,
      title: `Survey of ${this.subjects.map(({ label }) => label).join(", ")}`,
      version: version(),
      potentials: this.subjects.map(({ label, host }) => ({
        potential: label,
        ...(host && { crystal: host.bulk, units: host.units, tolerance: host.tolerance }),
      })),
      survey: parts.flatMap(({ survey }) => survey),
      flags: parts.flatMap(({ flags }) => flags),
      warnings: parts.flatMap(({ warnings }) => warnings),
    };
  }

  private read({ label: potential, host, quantities }: Subject): {
    lines: Line[];
    asked: Map<string, Demand>;
  } {
    const asked = new Map<string, Demand>();
    if (!host) return { lines: [], asked };
    const labelOf = ({ label }: Request): string => `${potential}: ${label}`;
    const desk: Desk = {
      peek: (request) => this.points.get(labelOf(request)) ?? UNKNOWN,
      ask: (request) => {
        asked.set(labelOf(request), {
          optional: request.optional,
          experiment: experimentOf(host, this.method, request),
        });
        return desk.peek(request);
      },
    };
    return {
      lines: quantities.map(({ find, onRequest: _onRequest, ...heading }) => ({ ...heading, ...find(desk) })),
      asked,
    };
  }

  private partOf(subject: Subject): Pick<SurveyResult, "survey" | "flags" | "warnings"> {
    const { label: potential, host, error } = subject;
    if (!host) {
      const heading = {
        name: "crystal",
        group: PERFECT,
        description: "The perfect crystal",
        unit: "",
      };
      return {
        survey: [{ potential, ...heading, status: "failed", error: error?.message }],
        flags: [],
        warnings: [],
      };
    }
    const { lines, asked } = this.read(subject);
    const flags = flagsOf(host, lines).map((flag) => ({ potential, ...flag }));
    const known = new Set(flags.map(({ message }) => message));
    const fresh = (warning: string): boolean =>
      !isAbout(warning, ...TOLD) &&
      !(isAbout(warning, "rearranged") && warning.includes(ONE_END)) &&
      !known.has(warning) &&
      known.add(warning).has(warning);
    return {
      survey: lines.map(({ flag: _flag, fallsTo: _fallsTo, ...row }): SurveyRow => ({ potential, ...row })),
      flags,
      warnings: [
        ...host.warnings.filter(fresh).map((warning) => `${potential}: ${warning}`),
        ...[...asked.keys()].flatMap((label) =>
          (this.points.get(label)?.warnings ?? []).filter(fresh).map((warning) => `${label}: ${warning}`),
        ),
      ],
    };
  }
}
