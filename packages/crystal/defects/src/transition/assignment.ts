/**
 * Pairs each of `size` rows with its own column so that the sum of the costs is least, and returns each row's column.
 * It is the Hungarian method by shortest augmenting paths, which takes time n² for each row that has to displace others.
 */
export function assign(size: number, cost: (row: number, column: number) => number): Int32Array {
  const [rowPrice, columnPrice] = [new Float64Array(size), new Float64Array(size + 1)];
  // The last column is a spare one, from which each search starts.
  const [rowOf, cameFrom] = [new Int32Array(size + 1).fill(-1), new Int32Array(size)];
  for (let row = 0; row < size; row++) {
    const [slack, reached] = [new Float64Array(size).fill(Infinity), new Uint8Array(size + 1)];
    let column = size;
    for (rowOf[size] = row; rowOf[column] >= 0;) {
      reached[column] = 1;
      const holder = rowOf[column];
      let next = -1;
      for (let other = 0; other < size; other++) {
        if (reached[other]) continue;
        const reduced = cost(holder, other) - rowPrice[holder] - columnPrice[other];
        if (reduced < slack[other]) [slack[other], cameFrom[other]] = [reduced, column];
        if (next < 0 || slack[other] < slack[next]) next = other;
      }
      const least = slack[next];
      for (let other = 0; other <= size; other++) {
        if (!reached[other]) slack[other] -= least;
        else
          [rowPrice[rowOf[other]], columnPrice[other]] = [
            rowPrice[rowOf[other]] + least,
            columnPrice[other] - least,
          ];
      }
      column = next;
    }
    for (; column !== size; column = cameFrom[column]) rowOf[column] = rowOf[cameFrom[column]];
  }
  const columnOf = new Int32Array(size);
  for (let column = 0; column < size; column++) columnOf[rowOf[column]] = column;
  return columnOf;
}
