// Shows: decodeText, furtherTableSets, readEamFile, repairable
import { readFileSync } from "node:fs";
import { createCrystal } from "optatc";
import { decodeText, furtherTableSets, potentialFromTables, readEamFile, repairable } from "optatc/plugin";

// An ADP file is an EAM file with two more sets of tables. This makes a potential of its EAM part alone.
const text = decodeText(readFileSync("/usr/share/lammps/potentials/Ni.adp"));
const file = readEamFile(text, "Ni.adp", furtherTableSets(text));
const potential = repairable(file, ({ description, tables }) => potentialFromTables(description, tables));
console.log(createCrystal({ potential, lattice: "fcc" }).lattice.a);
