import { engineOf } from "@optatc/atomistic";
import type { LinearMap, SparseMatrix } from "@optatc/core";
import { addScaled, dot, maxAbs } from "@optatc/linalg";
import { Arena, MAX_THREADS, partsFor } from "@optatc/kernels";
import { edgesOf, fromEdges, type Mesh, type PolarMesh, type Simplices } from "@optatc/mesh";
import { completionOf, type Completion } from "./completion.js";
import type { CauchyBorn } from "./density.js";
import { expandDensity, type Expansion } from "./expansion.js";
import { kernels } from "./kernels.js";
import { packMaterial } from "./material.js";
import { remembered, type ElementDensity } from "./remembered.js";

/** The share of the expansion's range below which W″(0) stands for the tangent. */
const CONSTANT_BELOW = 0.25;
/** The doubles of scratch memory that each part of a kernel has. */
const SCRATCH = 2560;
/** Where the kernels keep each entry of an edge's block, taken by rows. */
const BLOCK = [0, 2, 4, 1, 3, 5, 6, 7, 8];

/** How the elements evaluate the density. */
export interface DensityOptions {
  /** A displacement gradient, nine numbers for each element, that is added to that of the field. */
  readonly prestrain?: Float64Array;
  /** The error of stress, over the elastic constants, that the expansion of W may make. Default: 1e-14. */
  readonly tolerance?: number;
  /** Below this strain the tolerance shrinks in proportion. Default: it does not. */
  readonly proportionalBelow?: number;
  /** Whether strains matter only to about 1e-8, so that a motif's shifts need fewer steps. Default: no. */
  readonly isRough?: boolean;
}

/**
 * Integrates W(G) − W(0) − W′(0):G over the weighted elements of a mesh. Where the strain is tiny the expansion
 * stands for W: it is faster, and has no rounding error for a huge element's volume to magnify.
 */
export class ElementSum {
  private readonly arena = new Arena();
  /** The linear elements, or the integration points of those of higher degree. */
  private readonly mesh: Simplices;
  private readonly density: CauchyBorn;
  private readonly expansion: Expansion;
  private readonly restEnergy: number;
  private readonly restStress = new Float64Array(9);
  /** W(G) − W(0) − W′(0):G for the elements that the kernels leave to the potential itself. */
  private readonly exact: ElementDensity;
  /** Marks the elements that the kernels left to the potential itself. */
  private readonly left: Int32Array;
  private readonly completion: Completion;
  /** The addresses of the elements, their shapes' numbers and the shapes. */
  private readonly geometry: [number, number, number];
  private readonly prestrain: number;
  private readonly parts: number;
  private readonly memory: Record<
    "weights" | "u" | "out" | "material" | "scratch" | "g" | "p" | "tangent",
    Float64Array
  >;
  private matrix?: {
    rowStart: Int32Array;
    columns: Int32Array;
    blocks: Float64Array;
    tangents: Float64Array;
    /** The rows that are not zero. */
    rows: Int32Array;
  };

  constructor(
    whole: Mesh | PolarMesh,
    density: CauchyBorn,
    { tolerance = 1e-14, proportionalBelow, prestrain, isRough = false }: DensityOptions,
  ) {
    const { arena } = this;
    const mesh = (this.mesh = whole.points);
    this.density = density;
    this.expansion = expandDensity(density, tolerance, prestrain !== undefined, proportionalBelow);
    this.restEnergy = density.evaluate(new Float64Array(9), this.restStress);
    this.geometry = [
      arena.integers(mesh.elements).byteOffset,
      arena.integers(mesh.shapeOf).byteOffset,
      arena.doubles(mesh.shapes).byteOffset,
    ];
    this.prestrain = prestrain ? arena.doubles(prestrain).byteOffset : 0;
    this.parts = partsFor(30 * mesh.elementCount);
    this.left = arena.integers(mesh.elementCount);
    const length = 3 * mesh.vertices.count;
    this.memory = {
      weights: arena.doubles(mesh.elementCount),
      u: arena.doubles(length),
      out: arena.doubles(this.parts * length),
      material: packMaterial(arena, density, this.expansion, this.restEnergy, isRough),
      scratch: arena.doubles(SCRATCH * MAX_THREADS),
      g: arena.doubles(9),
      p: arena.doubles(9),
      tangent: arena.doubles(82),
    };
    this.completion = completionOf(whole, arena, { ...this.memory, parts: this.parts });
    const exact: ElementDensity = (_, g, stress) => {
      const energy = density.evaluate(g, stress) - this.restEnergy - dot(this.restStress, g);
      addScaled(stress, -1, this.restStress);
      return energy;
    };
    const [table, image, work] = [this.expansion.coefficients, 9, 12].map((source) => arena.doubles(source));
    const expanded: ElementDensity = (_, g, stress) => {
      const energy = kernels.call("expand", table, g, image, work);
      stress.set(image);
      return energy;
    };
    const allowed = tolerance * maxAbs(this.expansion.tangents.subarray(0, 81));
    this.exact = engineOf(density.crystal.potential).isCheap ? exact : remembered(exact, expanded, allowed);
  }

  /** Returns the energy and overwrites `gradient`. */
  evaluate(displacement: Float64Array, weights: Float64Array, gradient: Float64Array): number {
    const { mesh, parts, left } = this;
    const { u, out, material, scratch, g, p } = this.load(displacement, weights);
    kernels.parallel(
      "integrate",
      parts,
      mesh.elementCount,
      ...this.geometry,
      this.prestrain,
      this.memory.weights,
      material,
      u,
      u.length,
      out,
      left,
      scratch,
    );

    let energy = 0;
    for (let part = 0; part < parts; part++) energy += scratch[SCRATCH * part];
    const { strain, blend, scatter } = kernels.functions;
    const [elements, shapeOf, shapes] = this.geometry;
    const [uAt, gAt, pAt, outAt, materialAt, scratchAt] = [u, g, p, out, material, scratch].map(
      (array) => array.byteOffset,
    );
    for (let e = left.indexOf(1); e >= 0; e = left.indexOf(1, e + 1)) {
      left[e] = 0;
      const norm = strain(e, elements, shapeOf, shapes, this.prestrain, uAt, gAt);
      const exact = this.exact(e, g, p);
      energy +=
        blend(materialAt, gAt, norm, exact, pAt, scratchAt) *
        scatter(e, elements, shapeOf, shapes, weights[e], pAt, outAt);
    }
    this.completion.deliver(gradient);
    return energy;
  }

  /** The action of the Hessian, until the next assembly. */
  linearize(displacement: Float64Array, weights: Float64Array): LinearMap {
    const { mesh } = this;
    const { rowStart, columns, blocks, rows } = this.assemble(displacement, weights);
    const { u, out: sums } = this.memory;
    const count = kernels.call("listRows", mesh.vertices.count, rowStart, blocks, rows);
    return (direction, out) => {
      this.completion.receive(direction);
      kernels.parallel(
        "multiply",
        this.parts,
        mesh.vertices.count,
        count,
        rows,
        rowStart,
        columns,
        blocks,
        u,
        sums,
      );
      this.completion.deliver(out);
    };
  }

  /** The assembled Hessian, with empty rows for the hanging vertices. */
  hessian(displacement: Float64Array, weights: Float64Array): SparseMatrix {
    const { blocks } = this.assemble(displacement, weights);
    return this.completion.condense(fromEdges(edgesOf(this.mesh), blocks, BLOCK));
  }

  /** Frees the shared memory. */
  dispose(): void {
    this.arena.dispose();
  }

  private load(displacement: Float64Array, weights: Float64Array): ElementSum["memory"] {
    this.memory.weights.set(weights);
    this.completion.receive(displacement);
    return this.memory;
  }

  private assemble(displacement: Float64Array, weights: Float64Array): NonNullable<ElementSum["matrix"]> {
    const { mesh, arena, expansion, left } = this;
    const { u, material, scratch, g, tangent } = this.load(displacement, weights);
    const pattern = edgesOf(mesh);
    const { rowStart, columns, blocks, tangents } = (this.matrix ??= {
      rowStart: arena.integers(pattern.rowStart),
      columns: arena.integers(pattern.columns),
      blocks: arena.doubles(9 * pattern.columns.length),
      tangents: arena.doubles(expansion.tangents),
      rows: arena.integers(pattern.size),
    });
    const { dimension, basis } = mesh.lattice;
    const limit = expansion.tangentRange ** 2;
    const constant = (CONSTANT_BELOW * expansion.range) ** 2;
    kernels.parallel(
      "assemble",
      this.parts,
      pattern.size,
      mesh.elementCount,
      ...this.geometry,
      this.prestrain,
      dimension,
      basis.length,
      this.memory.weights,
      material,
      u,
      left,
      constant,
      limit,
      tangents,
      rowStart,
      columns,
      blocks,
      scratch,
    );
    for (let e = left.indexOf(1); e >= 0; e = left.indexOf(1, e + 1)) {
      left[e] = 0;
      kernels.call("strain", e, ...this.geometry, this.prestrain, u, g);
      this.density.tangent(g, tangent, undefined, dimension);
      kernels.call(
        "addStiffness",
        e,
        ...this.geometry,
        dimension + 1,
        weights[e],
        tangent,
        rowStart,
        columns,
        blocks,
        0,
        pattern.size,
        scratch,
      );
    }
    return this.matrix;
  }
}
