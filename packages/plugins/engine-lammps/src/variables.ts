import { InputError } from "@optatc/core";
import { reply, type Calculator } from "./calculator.js";
import { outsideQuotes, spell, type Line } from "./words.js";

/** The styles of variable that only calculate. The others read or write files, or run Python. */
const PLAIN_STYLES = /^(equal|string|index|loop|format|getenv|internal|vector|delete)$/;

/** A command that sets a variable, or the reason why its value is not known from there on. */
interface Change {
  readonly name: string;
  readonly command?: string;
  readonly doubt?: string;
}

/** Every word of a text that may name a variable, as in `${name}`, `$n` and `v_name`. */
function namesIn(text: string): string[] {
  const words = text.match(/\w+/g) ?? [];
  const letters = text.match(/(?<=\$)\w/g) ?? [];
  return [...words, ...words.map((word) => word.replace(/^v_/, "")), ...letters];
}

/**
 * A script's variables. LAMMPS evaluates them, from those of the script's `variable` commands that a value rests on.
 * The others never run, so they may refer to atoms and results that do not exist here.
 */
export class Variables {
  readonly #calculator: Calculator;
  readonly #changes: Change[] = [];
  /** The variables whose values may have shaped the potential. */
  readonly #used = new Set<string>();
  /** The variables that would differ in the next turn of a loop. */
  readonly #counters = new Set<string>();

  constructor(calculator: Calculator) {
    this.#calculator = calculator;
  }

  /** Takes note of `variable name style rest`. */
  define(name: string, style: string, rest: Line): void {
    if (!PLAIN_STYLES.test(style)) return this.doubt(name, `has the style ${style}, which is not run`);
    if (new RegExp(`(\\$\\{?|v_)${name}\\b`).test(rest.text)) this.#counters.add(name);
    this.#changes.push({ name, command: `variable ${name} ${style} ${rest.text}` });
  }

  /** Takes note of `next name`. */
  advance(name: string): void {
    this.#counters.add(name);
    this.#changes.push({ name, command: `next ${name}` });
  }

  /** Takes note that a variable cannot be known from here on. `doubt` ends a sentence about it. */
  doubt(name: string, doubt: string): void {
    this.#changes.push({ name, doubt });
  }

  /** Takes note of a loop that is not followed. Returns a variable that it changes, if one has been used. */
  leaveLoop(place: string): string | undefined {
    const counters = [...this.#counters];
    for (const name of counters) this.doubt(name, `changes in the loop that ends at ${place}`);
    return counters.find((name) => this.#used.has(name));
  }

  /** A command with its variables put in. `shapes` is false if it cannot shape the potential. */
  expand(line: Line, shapes = true): string {
    return outsideQuotes(line, (stretch) =>
      stretch.includes("$") ? this.#ask(reply(stretch), stretch, line.place, shapes) : stretch,
    );
  }

  /** Whether the condition of an `if` holds. */
  holds(condition: string, place: string, shapes: boolean): boolean {
    const command = `if ${spell([condition], place)} then '${reply("yes")}' else '${reply("no")}'`;
    return this.#ask(command, condition, place, shapes) === "yes";
  }

  #ask(command: string, text: string, place: string, shapes: boolean): string {
    const names = new Set(namesIn(text));
    // A set's loop also visits the members that are added during it.
    for (const name of names)
      for (const change of this.#changes)
        if (change.name === name) namesIn(change.command ?? "").forEach((other) => names.add(other));
    const changes = this.#changes.filter(({ name }) => names.has(name));
    const doubtful = changes.find(({ doubt }) => doubt);
    if (doubtful)
      throw new InputError(
        `${place}: the variable ${doubtful.name} ${doubtful.doubt}. Write its value in its place.`,
      );
    const defined = [...new Set(changes.map(({ name }) => name))];
    const commands = [
      ...changes.flatMap((change) => change.command ?? []),
      command,
      ...defined.map(deletion),
    ];
    if (commands.some((line) => /\bis_file\b/.test(line)))
      throw new InputError(
        `${place}: is_file cannot be followed, since LAMMPS runs in another folder. Write 0 or 1 in its place.`,
      );
    const answer = this.#calculator.ask(commands, `evaluating the variables of ${place}`);
    if (shapes) for (const name of defined) this.#used.add(name);
    return answer;
  }
}

const deletion = (name: string): string => `variable ${name} delete`;
