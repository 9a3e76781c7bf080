import type { KernelFunction } from "../pool.js";
import { translateFunction, type Signature } from "./function.js";
import { PRELUDE } from "./operations.js";
import { Reader } from "./reader.js";

const HEADER_BYTES = 8;
const [TYPES, FUNCTIONS, EXPORTS, CODE] = [1, 3, 7, 10];

/**
 * The functions of a compiled kernel as JavaScript that works on a plain buffer, for a process that can have no
 * WebAssembly memory. They do the same arithmetic in the same order. A kernel imports its memory and nothing else.
 */
export function translate(binary: Buffer, buffer: ArrayBufferLike): Record<string, KernelFunction> {
  const reader = new Reader(binary);
  const valueTypes = (): number[] => reader.list(() => reader.byte());
  let types: Signature[] = [];
  let signatures: Signature[] = [];
  let exported: string[] = [];
  let functions: string[] = [];
  for (reader.position = HEADER_BYTES; reader.position < binary.length;) {
    const section = reader.byte();
    const end = reader.index() + reader.position;
    if (section === TYPES) {
      types = reader.list(() => {
        reader.byte();
        return { parameters: valueTypes(), results: valueTypes() };
      });
    } else if (section === FUNCTIONS) signatures = reader.list(() => types[reader.index()]);
    else if (section === EXPORTS) {
      const entries = reader.list(() => ({
        name: reader.name(),
        kind: reader.byte(),
        index: reader.index(),
      }));
      exported = entries.filter(({ kind }) => kind === 0).map(({ name, index }) => `"${name}": f${index}`);
    } else if (section === CODE) {
      functions = Array.from({ length: reader.index() }, (_, index) => {
        reader.index();
        return translateFunction(reader, signatures, index);
      });
    }
    reader.position = end;
  }
  const source = `${PRELUDE}${functions.join("\n")}\nreturn { ${exported.join(", ")} };`;
  return new Function("buffer", source)(buffer) as Record<string, KernelFunction>;
}
