/** A function that computes once for each object, and each value of a second argument. Its results last as long as the object. */
export function cached<Owner extends object, Result, Key extends [key?: unknown] = []>(
  compute: (owner: Owner, ...key: Key) => Result,
): (owner: Owner, ...key: Key) => Result {
  const results = new WeakMap<Owner, Map<unknown, Result>>();
  return (owner, ...key) => {
    const known = results.get(owner) ?? new Map<unknown, Result>();
    if (!known.has(key[0])) results.set(owner, known.set(key[0], compute(owner, ...key)));
    return known.get(key[0]) as Result;
  };
}

/** The value that a map has for a key. One that is missing is computed, and kept there. */
export function getOrCompute<Key, Value>(
  map: Map<Key, Value>,
  key: Key,
  compute: () => NoInfer<Value>,
): Value {
  if (!map.has(key)) map.set(key, compute());
  return map.get(key) as Value;
}
