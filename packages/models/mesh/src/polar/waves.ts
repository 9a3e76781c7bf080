/** The waves along a closed ring up to `most` periods, at some phases from 0 to 2π. Each has a mean square of 1. */
export function closedWaves(phases: readonly number[], most: number): number[][] {
  const waves = [phases.map(() => 1)];
  for (let order = 1; order <= most; order++)
    for (const wave of [Math.cos, Math.sin])
      waves.push(phases.map((phase) => Math.SQRT2 * wave(order * phase)));
  return waves;
}

/** The same along an open ring, made orthonormal under the points' `shares` of its length. Two polynomials let its ends slope. */
export function openWaves(phases: readonly number[], most: number, shares: readonly number[]): number[][] {
  const total = shares.reduce((sum, share) => sum + share);
  const mean = (one: number[], other: number[]): number =>
    shares.reduce((sum, share, k) => sum + (share * one[k] * other[k]) / total, 0);
  const waves = [1, 2].map((power) => phases.map((phase) => phase ** power));
  for (let order = 0; order <= 2 * most - 2; order++)
    waves.push(phases.map((phase) => Math.cos((order * phase) / 2)));
  waves.forEach((wave, n) => {
    for (const earlier of waves.slice(0, n)) {
      const overlap = mean(wave, earlier);
      earlier.forEach((value, k) => (wave[k] -= overlap * value));
    }
    const norm = Math.sqrt(mean(wave, wave));
    wave.forEach((value, k) => (wave[k] = value / norm));
  });
  return waves;
}
