/** A formula as it was written. An operator is a call of its symbol, and `c ? a : b` one of `?`. */
export type Syntax = { readonly line: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call" | "index"; readonly name: string; readonly inputs: readonly Syntax[] }
);

/** A line such as `fade(r) = exp(1 / r)` or `density = sum(j, r[j])`. */
export interface Definition {
  readonly inputs: readonly string[];
  readonly body: Syntax;
}

/** A fault in a formula, with the number of its line. */
export class FormulaError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

const TOKEN = /(?:#|\/\/).*|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|[<>=]=|\S/giu;
const NAME = /^[\p{L}_]/u;

/** How tightly each operator binds. */
const BINDING = new Map(
  [["?"], ["<", ">", "<=", ">=", "=="], ["+", "-"], ["*", "/"], ["sign"], ["^"]].flatMap((symbols, level) =>
    symbols.map((symbol) => [symbol, level + 1] as const),
  ),
);
const SIGN = BINDING.get("sign") as number;

/** Reads definitions, and then the one expression that is the energy. A line goes on in the next if that starts with an operator. */
export function parse(text: string): { definitions: Map<string, Definition>; energy: Syntax } {
  const tokens = text
    .split("\n")
    .flatMap((row, k) =>
      (row.match(TOKEN) ?? [])
        .filter((word) => !/^(?:#|\/\/|;)/.test(word))
        .map((word) => ({ word: word === "**" ? "^" : word.replace("−", "-"), line: k + 1 })),
    );
  let next = 0;
  const lineOf = (place: number): number => tokens[Math.min(place, tokens.length - 1)]?.line ?? 1;
  const accept = (word: string): boolean => tokens[next]?.word === word && ++next > 0;
  const refuse = (wanted: string): never => {
    const found = next < tokens.length ? `"${tokens[next].word}"` : "the end";
    throw new FormulaError(lineOf(next), `expected ${wanted}, but found ${found}.`);
  };
  const expect = (word: string): unknown => accept(word) || refuse(`"${word}"`);

  function list(close: string): Syntax[] {
    const entries = [expression(0)];
    while (accept(",")) entries.push(expression(0));
    expect(close);
    return entries;
  }

  function operand(): Syntax {
    const { word = "", line = 1 } = tokens[next] ?? {};
    if (accept("-")) return { kind: "call", name: "neg", inputs: [expression(SIGN)], line };
    if (accept("+")) return expression(SIGN);
    if (accept("(")) {
      const inner = expression(0);
      expect(")");
      return inner;
    }
    if (/^\.?\d/.test(word) && accept(word)) return { kind: "number", value: Number(word), line };
    if (!(NAME.test(word) && accept(word))) refuse("a number, a name or a bracket");
    if (lineOf(next) === line && accept("(")) return { kind: "call", name: word, inputs: list(")"), line };
    if (accept("[")) return { kind: "index", name: word, inputs: list("]"), line };
    return { kind: "name", name: word, line };
  }

  function expression(least: number): Syntax {
    for (let left = operand(); ;) {
      const { word = "", line = 1 } = tokens[next] ?? {};
      const binding = NAME.test(word) ? 0 : (BINDING.get(word) ?? 0);
      if (binding <= least) return left;
      next++;
      // Powers and choices group from the right.
      const inputs = [left, expression(word === "^" || word === "?" ? binding - 1 : binding)];
      if (word === "?" && expect(":")) inputs.push(expression(0));
      left = { kind: "call", name: word, inputs, line };
    }
  }

  const definitions = new Map<string, Definition>();
  for (;;) {
    const head = expression(0);
    if (!accept("=")) {
      if (next < tokens.length) refuse("an operator such as *, or the end of the energy");
      return { definitions, energy: head };
    }
    const given = head.kind === "call" ? head.inputs : [];
    const inputs = given.flatMap((input) => (input.kind === "name" ? input.name : []));
    if (
      head.kind === "number" ||
      head.kind === "index" ||
      !NAME.test(head.name) ||
      inputs.length < given.length
    )
      throw new FormulaError(head.line, 'a definition begins as in "x =" or "f(x, y) =".');
    if (definitions.has(head.name)) throw new FormulaError(head.line, `${head.name} is defined twice.`);
    definitions.set(head.name, { inputs, body: expression(0) });
    if (next === tokens.length)
      throw new FormulaError(
        lineOf(next),
        "the formula ends with a definition. End it with the energy of one atom, and do not begin that line with a sign.",
      );
  }
}
