/** Writes down a built release's public types member by member, so that today's can be compared with them. */
import ts from "typescript";

/** An entry point of the package. */
export interface Entry {
  /** The name under which the written code imports today's module. */
  readonly alias: string;
  /** The name of the interface that lists its values. */
  readonly title: string;
  /** The names of its values. A class that is exported as a type alone is not among them. */
  readonly values: readonly string[];
  /** Its declaration file in the release. */
  readonly file: string;
}

/** An exported type. */
export interface Exported {
  readonly alias: string;
  readonly name: string;
}

const HIDDEN = ts.ModifierFlags.NonPublicAccessibilityModifier;

/** Turns the compiler's types into source text, in which a public name stands for today's type of that name. */
class Printer {
  /** The definitions of the types that are mentioned but not exported. */
  readonly inner = new Map<string, string>();
  private readonly checker: ts.TypeChecker;
  private readonly names: Map<ts.Type, string>;

  constructor(checker: ts.TypeChecker, publicNames: Map<ts.Type, string>) {
    this.checker = checker;
    this.names = publicNames;
  }

  /** A type by its name if it has one, and otherwise spelled out. */
  mention(type: ts.Type): string {
    const known = this.names.get(type);
    if (known) return known;
    const symbol = type.aliasSymbol ?? (type.isClassOrInterface() ? type.symbol : undefined);
    if (!symbol || isForeign(symbol) || type.aliasTypeArguments) return this.spell(type);
    let name = `Inner${symbol.name}`;
    while (this.inner.has(name)) name += "_";
    this.names.set(type, name);
    this.inner.set(name, "").set(name, this.spell(type));
    return name;
  }

  /** A type's own definition. */
  spell(type: ts.Type): string {
    const { checker } = this;
    if (type.flags & ts.TypeFlags.Boolean) return "boolean";
    if (type.isUnion()) {
      // The compiler flattens a union, and keeps the names that it was written with in `origin`.
      const { types } = (type as { origin?: ts.UnionType }).origin?.isUnion()
        ? (type as never)["origin"]
        : type;
      return types.map((part) => `(${this.mention(part)})`).join(" | ");
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return checker.typeToString(type);
    if (type.isIntersection() && type.types.some(({ flags }) => !(flags & ts.TypeFlags.Object)))
      return type.types.map((part) => `(${this.mention(part)})`).join(" & ");

    const list = (): string =>
      checker
        .getTypeArguments(type as ts.TypeReference)
        .map((part) => this.mention(part))
        .join(", ");
    if (checker.isTupleType(type))
      return `${(type as ts.TupleTypeReference).target.readonly ? "readonly " : ""}[${list()}]`;
    if (checker.isArrayType(type)) return `${type.symbol.name === "Array" ? "" : "readonly "}(${list()})[]`;
    if (type.symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class) && isForeign(type.symbol)) {
      const name = type.symbol.name.replace(/^Arbitrary$/, "fc.Arbitrary");
      return (type as ts.TypeReference).typeArguments?.length ? `${name}<${list()}>` : name;
    }
    return this.object(type);
  }

  private object(type: ts.Type): string {
    const { checker } = this;
    const constructors = type.getConstructSignatures().map((one) => `(new ${this.signature(one)})`);
    const calls = [...constructors, ...type.getCallSignatures().map((one) => `(${this.signature(one)})`)];
    if (calls.length > 0) return calls.join(" & ");
    const members = type
      .getProperties()
      .filter(({ valueDeclaration: at }) => !at || !(ts.getCombinedModifierFlags(at) & HIDDEN))
      .map((member) => `${this.member(member)};`);
    const indices = checker
      .getIndexInfosOfType(type)
      .map((index) => `[key: ${this.mention(index.keyType)}]: ${this.mention(index.type)};`);
    return `{ ${[...members, ...indices].join(" ")} }`;
  }

  private member(symbol: ts.Symbol): string {
    const optional = symbol.flags & ts.SymbolFlags.Optional ? "?" : "";
    return `${JSON.stringify(symbol.name)}${optional}: ${this.typeOf(symbol, optional !== "")}`;
  }

  /** The type of a member or parameter, less the `undefined` that its question mark implies. */
  private typeOf(symbol: ts.Symbol, optional: boolean): string {
    const type = this.checker.getTypeOfSymbol(symbol);
    const defined = type.isUnion() && optional ? this.checker.getNonNullableType(type) : type;
    return this.mention(defined);
  }

  private signature(signature: ts.Signature): string {
    const generics = signature.typeParameters?.map((parameter) => {
      const bound = parameter.getConstraint();
      return `${parameter.symbol.name}${bound ? ` extends ${this.mention(bound)}` : ""}`;
    });
    const parameters = signature.parameters.map((symbol) => {
      const { dotDotDotToken, questionToken } = symbol.valueDeclaration as ts.ParameterDeclaration;
      const name = `${dotDotDotToken ? "..." : ""}${symbol.name.replace(/^__\d+$/, "options")}`;
      return `${name}${questionToken ? "?" : ""}: ${this.typeOf(symbol, questionToken !== undefined)}`;
    });
    const head = generics ? `<${generics.join(", ")}>` : "";
    return `${head}(${parameters.join(", ")}) => ${this.mention(signature.getReturnType())}`;
  }
}

/** Whether a symbol belongs to the language or to a library. */
function isForeign(symbol: ts.Symbol): boolean {
  return symbol.declarations?.[0].getSourceFile().fileName.includes("/node_modules/") ?? false;
}

/** The source text of the entries' values and types, and the list of the exported types. */
export function declarationsOf(entries: readonly Entry[]): { text: string; types: Exported[] } {
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: ["node"] },
  );
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(({ alias, file }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol;
    return checker.getExportsOfModule(module).map((symbol) => ({
      alias,
      name: symbol.name,
      symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    }));
  });
  const types = exported
    .filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Type)
    .map((one) => ({ ...one, type: checker.getDeclaredTypeOfSymbol(one.symbol) }));
  const printer = new Printer(
    checker,
    new Map(types.map(({ type, alias, name }) => [type, `${alias}.${name}`])),
  );

  const interfaces = entries.map(({ alias, title, values }) => {
    const members = exported
      .filter((one) => one.alias === alias && values.includes(one.name))
      .map(({ name, symbol }) => `${name}: ${printer.mention(checker.getTypeOfSymbol(symbol))};`);
    return `/** The values of \`${alias}\`. */\nexport interface ${title} {\n${members.join("\n")}\n}`;
  });
  const definitions = types.map(({ name, type }) => `${name}: ${printer.spell(type)};`);
  const inner = Array.from(printer.inner, ([name, text]) => `type ${name} = ${text};`);
  const text = [
    ...interfaces,
    `/** The exported types. */\nexport interface Types {\n${definitions.join("\n")}\n}`,
    `// What the exported types mention without exporting it.\n${inner.join("\n")}`,
  ].join("\n\n");
  return { text, types };
}
