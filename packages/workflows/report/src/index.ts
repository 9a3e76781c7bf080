// The plotting library is slow to load, so each function loads it when first called.
import type { BindingReportInput } from "./binding-report.js";
import type { DiffusionReportInput } from "./diffusion-report.js";
import type { PlaneMapInput } from "./plane-map-report.js";
import type { Sheet } from "./sheet.js";
import type { LogLogPlot, Report, ReportInput, SweepReportInput } from "./types.js";

export type { Figure, LogLogPlot, Report, ReportInput, SweepPoint, SweepReportInput } from "./types.js";

export type { Sheet, SheetCell } from "./sheet.js";
export { withError, withSigns } from "./text.js";

/** The report of a run or a study. */
export async function renderReport(input: ReportInput): Promise<Report> {
  if (input.crack) return (await import("./crack-report.js")).crackReport(input, input.crack);
  if (input.planar) return (await import("./planar-report.js")).planarReport(input, input.planar);
  return (await import("./run-report.js")).runReport(input);
}

/** The report of a sweep: each answer against each swept key. */
export async function renderSweepReport(input: SweepReportInput): Promise<Report<string>> {
  return (await import("./sweep-report.js")).sweepReport(input);
}

/** The report of a survey: its figures and its table. */
export async function renderSurveyReport(sheet: Sheet): Promise<Report<string>> {
  return (await import("./survey-report.js")).surveyReport(sheet);
}

/** The report of a binding map. */
export async function renderBindingReport(input: BindingReportInput): Promise<Report<string>> {
  return (await import("./binding-report.js")).bindingReport(input);
}

/** The report of a plane's binding map. */
export async function renderPlaneMapReport(input: PlaneMapInput): Promise<Report<string>> {
  return (await import("./plane-map-report.js")).planeMapReport(input);
}

/** The report of diffusion. */
export async function renderDiffusionReport(input: DiffusionReportInput): Promise<Report<string>> {
  return (await import("./diffusion-report.js")).diffusionReport(input);
}

/** Curves on logarithmic axes, as a stand-alone SVG document. */
export async function renderLogLogPlot(plot: LogLogPlot): Promise<string> {
  return (await import("./curves.js")).logLogPlot(plot);
}
