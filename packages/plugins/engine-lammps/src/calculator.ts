import { Child, PIPES } from "@optatc/engine-child";
import { findLammps, launchLammps } from "./launch.js";

/** Ends each answer. */
const END = "\nEND OF ANSWER\n";
/** The seconds after which LAMMPS counts as hung. It answers at once, but may be slow to start from a shared disk. */
const PATIENCE = 120;

/** The answers so far, since a sweep reads its potential again for each point. */
const answers = new Map<string, string>();

/** The command that sends a text back, with its variables put in. The text holds no quote. */
export const reply = (text: string): string => `print "${text}" append ${PIPES.answers} screen no`;

/** A LAMMPS without atoms, which evaluates a script's variables and conditions. It starts when it is first needed. */
export class Calculator {
  readonly #executable?: string;
  #child?: Child;

  constructor(executable?: string) {
    this.#executable = executable;
  }

  /** Runs commands, and returns what their {@link reply} sends. `task` says what for, if LAMMPS fails. */
  ask(commands: readonly string[], task: string): string {
    const path = findLammps(this.#executable);
    // The comment keeps a final & from joining two commands.
    const input = [...commands, reply(END.trim())].map((command) => `${command} #\n`).join("");
    const key = JSON.stringify([path, input]);
    const answer = answers.get(key) ?? this.#exchange(path, input, task);
    if (!input.includes("getenv")) answers.set(key, answer);
    return answer;
  }

  #exchange(path: string, input: string, task: string): string {
    if (!this.#child?.alive)
      this.#child = new Child(`LAMMPS (${path})`, (scratch) => launchLammps(path, PIPES.requests, scratch));
    const child = this.#child;
    const talk = (): string => {
      child.write(Buffer.from(input));
      let answer = Buffer.alloc(0);
      while (!answer.includes(END)) answer = Buffer.concat([answer, child.read(1)]);
      return answer.toString().slice(0, -END.length);
    };
    return child.exchange(task, PATIENCE, talk, advise);
  }

  /** Ends the program. */
  dispose(): void {
    this.#child?.stop();
  }
}

function advise(output: string): string {
  if (/illegal variable|Invalid variable/i.test(output))
    return 'Define each variable in the file. In place of -var, write "variable NAME index VALUE" at its top.';
  if (/before simulation box|compute ID|fix ID/i.test(output))
    return "The script's own atoms are not made, so the potential cannot depend on them. Write the value in its place.";
  return "";
}
