import { EXTENDED, LOADS, OPERATIONS, SIMD, STORES } from "./operations.js";
import type { Reader } from "./reader.js";

/** The codes of a function's value types. */
export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

const [NOTHING, V128, I64] = [0x40, 0x7b, 0x7e];

/** A value, as the variables that hold it: one, or two for a vector. */
type Value = readonly string[];

interface Block {
  readonly kind: "block" | "loop" | "if";
  /** The height of the stack at its start. */
  readonly height: number;
  readonly result: number;
}

const named = (name: string, wide: boolean): Value => (wide ? [name, `${name}h`] : [name]);
const literal = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

/** Turns the code of one function into JavaScript, with a variable for each local and each place on the stack. */
class Translation {
  private readonly locals: Value[] = [];
  private readonly stack: Value[] = [];
  private readonly blocks: Block[] = [];
  private readonly variables = new Set(["low"]);
  private readonly lines: string[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly signatures: readonly Signature[],
  ) {}

  run(index: number): string {
    const { reader, locals, lines } = this;
    const { parameters, results } = this.signatures[index];
    const declare = (type: number): Value =>
      (locals[locals.length] = named(`l${locals.length}`, type === V128));
    const head = parameters.flatMap(declare).join(", ");
    // As at WebAssembly's boundary, an address past 2 GiB becomes a negative i32.
    parameters.forEach((type, k) => type === 0x7f && lines.push(`l${k} |= 0;`));
    for (const [count, type] of reader.list(() => [reader.index(), reader.byte()]))
      for (let k = 0; k < count; k++)
        for (const name of declare(type)) lines.push(`let ${name} = ${type === I64 ? "0n" : "0"};`);
    this.open("block", results[0] ?? NOTHING);
    while (this.blocks.length > 0) {
      const first = reader.byte();
      const opcode =
        first === 0xfc ? EXTENDED + reader.index() : first === 0xfd ? SIMD + reader.index() : first;
      if (!this.control(opcode) && !this.tabulated(opcode)) this.other(opcode);
    }
    const [low = "", high] = this.stack[0] ?? [];
    const end = `${high ? `high = ${high}; ` : ""}return ${low};`;
    return `function f${index}(${head}) {\nlet ${[...this.variables].join(", ")};\n${lines.join("\n")}\n${end}\n}`;
  }

  private slot(height: number, wide: boolean): Value {
    const value = named(`s${height}`, wide);
    for (const name of value) this.variables.add(name);
    return value;
  }

  private pop(count: number): Value[] {
    return this.stack.splice(this.stack.length - count);
  }

  private assign(target: Value, [low, high]: Value): void {
    this.lines.push(
      high ? `low = ${low}; ${target[1]} = ${high}; ${target[0]} = low;` : `${target[0]} = ${low};`,
    );
  }

  private push(...expressions: string[]): void {
    const value = this.slot(this.stack.length, expressions.length > 1);
    this.assign(value, expressions);
    this.stack.push(value);
  }

  private open(kind: Block["kind"], result: number, condition = ""): void {
    const opening = { block: "{", loop: "for (;;) {", if: `if (${condition}) {` }[kind];
    this.lines.push(`b${this.blocks.length}: ${opening}`);
    this.blocks.push({ kind, height: this.stack.length, result });
  }

  private branch(level: number): void {
    const { kind, height, result } = this.blocks[level];
    if (kind !== "loop" && result !== NOTHING)
      this.assign(this.slot(height, result === V128), this.stack.at(-1)!);
    this.lines.push(`${kind === "loop" ? "continue" : "break"} b${level};`);
  }

  private control(opcode: number): boolean {
    const { reader, blocks, lines, stack } = this;
    const level = (): number => blocks.length - 1 - reader.index();
    if (opcode === 0x00) lines.push('throw new Error("A kernel reached unreachable code.");');
    else if (opcode === 0x02 || opcode === 0x03) this.open(opcode === 0x02 ? "block" : "loop", reader.byte());
    else if (opcode === 0x04) this.open("if", reader.byte(), stack.pop()![0]);
    else if (opcode === 0x05) {
      stack.length = blocks.at(-1)!.height;
      lines.push("} else {");
    } else if (opcode === 0x0b) {
      const { kind, height, result } = blocks.pop()!;
      lines.push(kind === "loop" ? "break; }" : "}");
      stack.length = height;
      if (result !== NOTHING) stack.push(this.slot(height, result === V128));
    } else if (opcode === 0x0c || opcode === 0x0f) this.branch(opcode === 0x0c ? level() : 0);
    else if (opcode === 0x0d) {
      lines.push(`if (${stack.pop()![0]}) {`);
      this.branch(level());
      lines.push("}");
    } else if (opcode === 0x10) {
      const index = reader.index();
      const { parameters, results } = this.signatures[index];
      const call = `f${index}(${this.pop(parameters.length).flat().join(", ")})`;
      if (results.length === 0) lines.push(`${call};`);
      else this.push(call, ...(results[0] === V128 ? ["high"] : []));
    } else return opcode === 0x01;
    return true;
  }

  /** Reads a memory instruction's alignment and offset, and returns its address. */
  private address([base]: Value): string {
    this.reader.index();
    return `(${base} >>> 0) + ${this.reader.index()}`;
  }

  private tabulated(opcode: number): boolean {
    const entry = OPERATIONS.get(opcode) ?? LOADS.get(opcode) ?? STORES.get(opcode);
    if (!entry) return false;
    const texts = [entry].flat();
    const operands = this.pop(/\bB\b/.test(texts[0]) ? 2 : 1);
    const address = OPERATIONS.has(opcode) ? "" : this.address(operands[0]);
    const filled = texts.map((text) =>
      text.replace(/\b([ABP])(2?)\b/g, (_, name: string, half: string) =>
        name === "P" ? address : operands["AB".indexOf(name)][half ? 1 : 0],
      ),
    );
    if (STORES.has(opcode)) this.lines.push(`${filled[0]};`);
    else this.push(...filled);
    return true;
  }

  private other(opcode: number): void {
    const { reader, stack, locals, lines } = this;
    switch (opcode) {
      case 0x1a: // drop
        return void stack.pop();
      case 0x1b: {
        const [first, second, [condition]] = this.pop(3); // select
        return this.push(...first.map((half, k) => `${condition} ? ${half} : ${second[k]}`));
      }
      case 0x20: // local.get, set and tee
        return this.push(...locals[reader.index()]);
      case 0x21:
        return this.assign(locals[reader.index()], stack.pop()!);
      case 0x22:
        return this.assign(locals[reader.index()], stack.at(-1)!);
      case 0x41: // constants
        return this.push(`${reader.integer(true)}`);
      case 0x42:
        return this.push(`${reader.integer(true)}n`);
      case 0x44:
        return this.push(literal(reader.double()));
      case SIMD + 0x0c: {
        const halves = [0, 1].map(() => Array.from({ length: 8 }, () => reader.byte()));
        return this.push(...halves.map((bytes) => this.constant(bytes)));
      }
      case EXTENDED + 0x0a:
      case EXTENDED + 0x0b: {
        const copies = opcode === EXTENDED + 0x0a; // memory.copy, or memory.fill
        const [to, source, count] = this.pop(3).map(([name]) => `(${name} >>> 0)`);
        reader.position += copies ? 2 : 1;
        return void lines.push(
          copies
            ? `bytes.copyWithin(${to}, ${source}, ${source} + ${count});`
            : `bytes.fill(${source}, ${to}, ${to} + ${count});`,
        );
      }
      case SIMD + 0x0d: {
        const sources = this.pop(2).flat(); // i8x16.shuffle
        const halves = [0, 1].map(() => Array.from({ length: 8 }, () => reader.byte()));
        const isWhole = (picks: number[]): boolean =>
          picks[0] % 8 === 0 && picks.every((pick, k) => pick === picks[0] + k);
        return this.push(
          ...halves.map((picks) =>
            isWhole(picks) ? sources[picks[0] / 8] : `shuffle([${sources}], [${picks}])`,
          ),
        );
      }
      case SIMD + 0x21: // f64x2.extract_lane and replace_lane
        return this.push(stack.pop()![reader.byte()]);
      case SIMD + 0x22: {
        const [vector, [value]] = this.pop(2);
        return this.push(...vector.with(reader.byte(), value));
      }
      case SIMD + 0x57: {
        const [base, vector] = this.pop(2); // v128.load64_lane
        const value = `view.getFloat64(${this.address(base)}, true)`;
        return this.push(...vector.with(reader.byte(), value));
      }
      default:
        throw new Error(
          `A kernel uses the opcode 0x${opcode.toString(16)}. Add it to portable/operations.ts.`,
        );
    }
  }

  /** Half of a vector constant. Integer lanes may spell a NaN, whose bits no literal keeps. */
  private constant(octets: number[]): string {
    const bytes = Buffer.from(octets);
    const value = bytes.readDoubleLE();
    return Number.isNaN(value)
      ? `(words[0] = ${bytes.readInt32LE(0)}, words[1] = ${bytes.readInt32LE(4)}, doubles[0])`
      : literal(value);
  }
}

/** The JavaScript function `f<index>` for the function body at which `reader` stands. */
export function translateFunction(reader: Reader, signatures: readonly Signature[], index: number): string {
  return new Translation(reader, signatures).run(index);
}
