// How OptAtC's own servers, for ASE and KIM, are spoken to. All numbers are doubles in the machine's byte order.
//   greeting  its length in bytes, then JSON
//   request   atoms n, periods, 9 of the edges; then n species and 3n coordinates
//   answer    has energies, has stress, energy, 9 of the stress; then 3n forces and n energies
import { readSync, writeSync } from "node:fs";
import { mat } from "@optatc/linalg";
import type { Box, BoxAnswer } from "./box.js";
import type { Child } from "./child.js";

const [REQUEST_HEAD, ANSWER_HEAD] = [11, 12];
/** A server's descriptors. */
const [REQUESTS, ANSWERS] = [3, 4];

function pack(...parts: ArrayLike<number>[]): Uint8Array {
  const numbers = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let end = 0;
  for (const part of parts) {
    numbers.set(part, end);
    end += part.length;
  }
  return new Uint8Array(numbers.buffer);
}

const receive = (child: Child, count: number): Float64Array => new Float64Array(child.read(8 * count).buffer);

/** Waits for a server's greeting. */
export function readGreeting<Greeting>(child: Child): Greeting {
  return JSON.parse(child.read(receive(child, 1)[0]).toString()) as Greeting;
}

/** Has a server evaluate a box. */
export function askServer(child: Child, { edges, periods, species, positions }: Box): BoxAnswer {
  const count = species.length;
  child.write(pack([count, periods], edges.flat(), species, positions));
  const head = receive(child, ANSWER_HEAD);
  const [forces, energies] = [receive(child, 3 * count), receive(child, count)];
  return { energy: head[2], forces, ...(head[0] && { energies }), ...(head[1] && { stress: head.slice(3) }) };
}

/** The server's side: greets, then answers each request. It ends the process when there are no more. */
export function serve(greeting: object, evaluate: (box: Box) => BoxAnswer): never {
  const send = (bytes: Uint8Array): void => {
    for (let done = 0; done < bytes.length;) done += writeSync(ANSWERS, bytes, done);
  };
  const take = (count: number): Float64Array => {
    const numbers = new Float64Array(count);
    for (let done = 0; done < numbers.byteLength;)
      done += readSync(REQUESTS, numbers, done, numbers.byteLength - done, null) || process.exit();
    return numbers;
  };
  const text = Buffer.from(JSON.stringify(greeting));
  send(Buffer.concat([pack([text.length]), text]));
  for (;;) {
    const [count, periods, ...rows] = take(REQUEST_HEAD);
    const edges = mat.at(rows);
    const species = Int32Array.from(take(count));
    const { energy, forces, energies, stress } = evaluate({
      edges,
      periods,
      species,
      positions: take(3 * count),
    });
    const head = [Number(!!energies), Number(!!stress), energy];
    send(pack(head, stress ?? new Float64Array(9), forces, energies ?? new Float64Array(count)));
  }
}
