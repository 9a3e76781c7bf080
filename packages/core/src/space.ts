/** A point or direction. One- and two-dimensional crystals leave the last components zero. */
export type Vector3 = readonly [number, number, number];

/** A 3 × 3 matrix, by rows. */
export type Matrix3 = readonly [Vector3, Vector3, Vector3];
