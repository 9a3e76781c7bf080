/** Adds the `parts` consecutive arrays of `length` doubles into the first. */
export function sumParts(parts: i32, length: i32, arrays: usize): void {
  const bytes = (<usize>length) << 3;
  for (let part = 1; part < parts; part++) {
    const other = bytes * <usize>part;
    let at = arrays;
    for (; at + 16 <= arrays + bytes; at += 16)
      v128.store(at, f64x2.add(v128.load(at), v128.load(at + other)));
    if (at < arrays + bytes) store<f64>(at, load<f64>(at) + load<f64>(at + other));
  }
}
