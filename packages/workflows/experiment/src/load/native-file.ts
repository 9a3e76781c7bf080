import type { SitePotential } from "@optatc/core";
import { isAdp, parseAdp } from "@optatc/potential-adp";
import {
  isStillingerWeber,
  isTersoff,
  parseStillingerWeber,
  parseTersoff,
} from "@optatc/potential-three-body";

/** Makes a potential from the text of a file. */
type Reader = (text: string, name: string) => SitePotential;

const FORMATS: readonly (readonly [matches: (text: string, name: string) => boolean, read: Reader])[] = [
  [isStillingerWeber, parseStillingerWeber],
  [isTersoff, parseTersoff],
  [isAdp, parseAdp],
];

/** The reader of a Stillinger-Weber, Tersoff or ADP file. Nothing for any other text, an EAM file included. */
export function nativeReader(text: string, name: string): Reader | undefined {
  return FORMATS.find(([matches]) => matches(text, name))?.[1];
}
