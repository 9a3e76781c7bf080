import type { SweepState } from "./state.js";
import type { SweepOptions } from "./types.js";

/** Counts the points of a sweep as they finish, and tells `onProgress`. */
export class Tally {
  /** For each name that is still awaited, the number of equal points that have it. */
  readonly awaited = new Map<string, number>();
  private finished = 0;
  private failed = 0;
  private readonly total: number;
  private readonly report: SweepOptions["onProgress"];

  constructor({ points }: SweepState, report: SweepOptions["onProgress"]) {
    for (const { id, status, runs } of points) {
      if (id && runs.length === 0) this.awaited.set(id, (this.awaited.get(id) ?? 0) + 1);
      else this.count(1, status !== "done");
    }
    this.total = points.length;
    this.report = report;
  }

  /** Reports the present counts. */
  show(): void {
    this.report?.({ finished: this.finished, failed: this.failed, total: this.total });
  }

  /** Notes that the points with this name have finished. */
  finish(id: string, failed: boolean): void {
    this.count(this.awaited.get(id) ?? 0, failed);
    this.awaited.delete(id);
    this.show();
  }

  private count(points: number, failed: boolean): void {
    this.finished += points;
    if (failed) this.failed += points;
  }
}
