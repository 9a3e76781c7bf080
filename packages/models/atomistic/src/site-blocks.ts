/** A Hessian kept as each site's second derivatives by its own bonds. It needs no sparsity pattern and no assembly. */
export class SiteBlocks {
  private readonly neighbours: Int32Array;
  /** The lower triangle of each site's matrix, by rows. */
  private readonly values: Float64Array;
  private readonly stretches: Float64Array;
  private readonly tensions: Float64Array;
  private neighboursStored = 0;
  private valuesStored = 0;

  /** Makes room for sites with these numbers of neighbours. */
  constructor(private readonly counts: Int32Array) {
    this.neighbours = new Int32Array(counts.reduce((sum, count) => sum + count, 0));
    this.values = new Float64Array(counts.reduce((sum, count) => sum + (3 * count * (3 * count + 1)) / 2, 0));
    this.stretches = new Float64Array(3 * counts.reduce((most, count) => Math.max(most, count), 0));
    this.tensions = this.stretches.slice();
  }

  /** Stores `weight` times the `hessian` of site i. Call it in order, for every site that has neighbours. */
  store(i: number, neighbours: Int32Array, hessian: Float64Array, weight: number): void {
    const size = 3 * this.counts[i];
    for (let k = 0; k < this.counts[i]; k++) this.neighbours[this.neighboursStored++] = neighbours[k];
    for (let row = 0; row < size; row++)
      for (let column = 0; column <= row; column++)
        this.values[this.valuesStored++] = weight * hessian[row * size + column];
  }

  /** Writes the Hessian times `direction` to `out`. */
  apply(direction: Float64Array, out: Float64Array): void {
    const { counts, neighbours, values, stretches, tensions } = this;
    out.fill(0);
    for (let i = 0, first = 0, next = 0; i < counts.length; first += counts[i++]) {
      const count = counts[i];
      for (let k = 0; k < count; k++) {
        const at = 3 * neighbours[first + k];
        const x = (stretches[3 * k] = direction[at] - direction[3 * i]);
        const y = (stretches[3 * k + 1] = direction[at + 1] - direction[3 * i + 1]);
        const z = (stretches[3 * k + 2] = direction[at + 2] - direction[3 * i + 2]);
        // The three rows of bond k, which are 3k + 1, 3k + 2 and 3k + 3 long.
        const rowX = next;
        const rowY = rowX + 3 * k + 1;
        const rowZ = rowY + 3 * k + 2;
        next = rowZ + 3 * k + 3;
        let sumX = values[rowY - 1] * x + values[rowZ - 2] * y + values[next - 3] * z;
        let sumY = values[rowZ - 2] * x + values[rowZ - 1] * y + values[next - 2] * z;
        let sumZ = values[next - 3] * x + values[next - 2] * y + values[next - 1] * z;
        for (let column = 0; column < 3 * k; column++) {
          const byX = values[rowX + column];
          const byY = values[rowY + column];
          const byZ = values[rowZ + column];
          const stretch = stretches[column];
          sumX += byX * stretch;
          sumY += byY * stretch;
          sumZ += byZ * stretch;
          tensions[column] += byX * x + byY * y + byZ * z;
        }
        tensions[3 * k] = sumX;
        tensions[3 * k + 1] = sumY;
        tensions[3 * k + 2] = sumZ;
      }
      for (let k = 0; k < count; k++) {
        const at = 3 * neighbours[first + k];
        for (let c = 0; c < 3; c++) {
          out[at + c] += tensions[3 * k + c];
          out[3 * i + c] -= tensions[3 * k + c];
        }
      }
    }
  }
}
