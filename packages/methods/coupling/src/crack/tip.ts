import { readSite, type AtomFields, type Solution } from "@optatc/core";
import { identify, type Mechanism, type Slit } from "@optatc/defects";
import { motifSize } from "@optatc/lattice";
import { addScaled, vec } from "@optatc/linalg";
import { minimise, nudge, stabilityOf, type Stability } from "@optatc/search";
import type { State } from "../models/nodes.js";
import { PolarField } from "../polar/field.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { TipGauge, type Reading } from "./gauge.js";
import type { Loading } from "./loading.js";

/** A descent that ends with a step of more strain than this still to go has failed. */
const STALLED = 1e-3;
/** So has one that changes no bond by more than its steps are long, in this many of them. A whole descent takes up to 60. */
const PATIENCE = 200;
/** A descent reads the tip again once its steps add up to this strain. */
const UNREAD = 0.05;
/** Soft modes are sought with forces on the atoms within this many spacings of the tip. */
const NEAR = 4;

/** The atoms around a tip under one load. */
export interface TipState {
  /** The stress intensity, in the potential's own units. */
  readonly k: number;
  /** The displacements, from the far field that the regions were built for. */
  readonly field: Float64Array;
}

/** A crack's tip at one size, with all that a search for its critical loads does to it. */
export class LoadedTip {
  /** The solver and the monitor. */
  readonly settings: NewtonSettings;
  private readonly loading: Loading;
  private readonly slit: Slit;
  private readonly builtFor: number;
  private readonly gauge: TipGauge;
  private readonly unit: Float64Array;

  /** @param k - The load that `loading` was built for. */
  constructor(slit: Slit, k: number, loading: Loading, settings: NewtonSettings) {
    [this.slit, this.builtFor, this.loading, this.settings] = [slit, k, loading, settings];
    this.gauge = new TipGauge(loading, slit.faces);
    this.unit = loading.join(loading.unit);
  }

  /** The radius within which atoms are in equilibrium. */
  get freeRadius(): number {
    return this.loading.regions.radii.free;
  }

  /** The unrelaxed state under the load that the regions were built for, with the `corrector` of another size if there is one. */
  start(corrector?: PolarField): TipState {
    const { regions, cluster, unit } = this.loading;
    const [atoms, continuum, value] = [unit.atoms.length, unit.continuum.length, 3].map(
      (length) => new Float64Array(length),
    );
    if (corrector) {
      const { siteOf, extras, atomOn } = cluster.atomSet;
      const sites = motifSize(corrector.regions.reference.crystal.lattice);
      regions.mesh.vertices.positions.slice(0, -regions.mesh.width).forEach((position, vertex) => {
        corrector.smoothAt(position, value);
        continuum.set(value, 3 * vertex);
      });
      siteOf.forEach((site, atom) => {
        const { cell, index } = regions.siteAt(site);
        if (readSite(corrector, cell, index % sites, value)) atoms.set(value, 3 * atom);
      });
      extras.forEach((atom, k) =>
        atoms.set(corrector.extra(k) ?? vec.at(atoms, atomOn[siteOf[atom]]), 3 * atom),
      );
      // A clamped cylinder holds its outer atoms at the far field, and the elements set those that they cover.
      cluster.problem.mask(atoms);
    }
    return { k: this.builtFor, field: this.loading.join({ atoms, continuum }) };
  }

  /** A first guess at another load: along the line from an `earlier` state if there is one, and else along the far field. */
  loaded({ k, field }: TipState, load: number, earlier?: TipState): TipState {
    const guess = field.slice();
    if (!earlier) addScaled(guess, load - k, this.unit);
    else
      for (const [sign, own] of [
        [1, field],
        [-1, earlier.field],
      ] as const)
        addScaled(guess, (sign * (load - k)) / (k - earlier.k), own);
    return { k: load, field: guess };
  }

  /** Moves a state downhill until a step's strain is under `accuracy`, or until the tip `hasGone`. Returns whether it came to rest. */
  async descend(state: TipState, accuracy: number, hasGone: (reading: Reading) => boolean): Promise<boolean> {
    const { landscape, cluster } = this.loading;
    const { monitor } = this.settings;
    const tolerance = Math.max(accuracy, cluster.problem.parts.standIn?.precision ?? 0);
    let [unread, seen] = [0, monitor.history.length];
    const stall = (): never =>
      monitor.fail(
        "The tip's relaxation stalled before the forces vanished",
        "The potential's forces seem to jump, as they do where a table has a kink. Use a smoother potential",
      );
    let [steps, marked] = [0, { ...state, field: state.field.slice() }];
    const isFarEnough = (): boolean => {
      if (++steps % PATIENCE === 0) {
        const longest = Math.max(...monitor.history.slice(-PATIENCE).map(({ residual }) => residual));
        if (longest > STALLED && this.change(marked, state) < longest * this.slit.crystal.lattice.spacing)
          stall();
        marked = { ...state, field: state.field.slice() };
      }
      for (; seen < monitor.history.length; seen++) unread += monitor.history[seen].residual;
      if (unread < UNREAD) return false;
      unread = 0;
      return hasGone(this.read(state));
    };
    this.loading.calibrate(state.k);
    await minimise(landscape, state.field, tolerance, monitor, "descent", isFarEnough);
    if (hasGone(this.read(state))) return false;
    if ((monitor.history.at(-1)?.residual ?? 0) > Math.max(STALLED, 10 * tolerance)) stall();
    return true;
  }

  /** Tests whether a state at rest is a minimum, and moves it off a saddle. */
  async test({ k, field }: TipState): Promise<Stability> {
    const { landscape, nodes, cluster } = this.loading;
    this.loading.calibrate(k);
    const first = (field.length - cluster.problem.size) / 3;
    const near = nodes.filter(
      (node) => cluster.radii[node - first] < NEAR * this.slit.crystal.lattice.spacing,
    );
    const stability = await stabilityOf(landscape, field, near, this.settings.monitor);
    if (stability.kind === "saddle") nudge(landscape, field, stability.mode);
    return stability;
  }

  /** Moves a state at rest to the method's own solution, with which later descents then agree. */
  couple(state: TipState): Promise<Pick<Solution, "iterations" | "mismatch">> {
    return this.loading.couple(state.field, state.k, this.settings);
  }

  /** Where the tip lies and how far slip reaches. */
  read(state: TipState): Reading {
    const { atoms } = this.loading.split(state.field);
    return this.gauge.read(atoms, this.unloaded(state, atoms));
  }

  /** How far the faces have moved apart at the tip. */
  opening({ field }: TipState): number {
    return this.gauge.opening(this.loading.split(field).atoms);
  }

  /** The largest change of a bond from one state to another. */
  change(from: TipState, to: TipState): number {
    const [before, after] = [from, to].map(({ field }) => this.loading.split(field).atoms);
    addScaled(after, -1, before);
    return this.gauge.largestChange(after);
  }

  /** What has happened at a tip that has given way. */
  mechanism(state: TipState): Mechanism {
    const { atoms } = this.loading.split(state.field);
    return identify(this.slit, this.gauge.damage(atoms, this.unloaded(state, atoms)));
  }

  /** What a state adds to the far field of its own load. */
  corrector(state: TipState): PolarField {
    const { atoms, continuum } = this.loading.split(state.field);
    addScaled(continuum, this.builtFor - state.k, this.loading.unit.continuum);
    return this.fieldOf({ atoms: this.unloaded(state, atoms), continuum });
  }

  /** The atoms of a state, built on demand. They outlive the models. */
  atoms({ field }: TipState): () => AtomFields {
    const solved = this.fieldOf(this.loading.split(field));
    return () => solved.atoms();
  }

  /** The sizes, the atoms and the mesh of a state. */
  describe(
    state: TipState,
  ): Pick<
    Solution,
    "atomisticRadius" | "continuumRadius" | "atomCount" | "dof" | "warnings" | "atoms" | "mesh"
  > {
    const { regions, cluster, nodes } = this.loading;
    const { mesh, radii } = regions;
    const solved = this.fieldOf(this.loading.split(state.field));
    const hasMesh = state.field.length > cluster.problem.size;
    const none = new Float64Array(0);
    return {
      atomisticRadius: radii.atoms,
      continuumRadius: hasMesh ? mesh.radii[mesh.radii.length - 1] : radii.atoms,
      atomCount: cluster.radii.length,
      dof: hasMesh ? cluster.radii.length + mesh.vertices.count - mesh.width : nodes.length,
      warnings: cluster.siteSum?.warnings ?? [],
      atoms: () => solved.atoms(),
      mesh: () =>
        hasMesh
          ? solved.mesh()
          : {
              dimension: 2,
              positions: none,
              displacements: none,
              elements: new Int32Array(0),
              zones: new Uint8Array(0),
              mismatch: none,
            },
    };
  }

  /** Frees the models. */
  dispose(): void {
    this.loading.dispose();
  }

  private unloaded({ k }: TipState, atoms: Float64Array): Float64Array {
    const corrector = atoms.slice();
    addScaled(corrector, this.builtFor - k, this.loading.unit.atoms);
    return corrector;
  }

  private fieldOf(state: State): PolarField {
    return new PolarField(this.loading.regions, this.loading.cluster.atomSet, state);
  }
}
