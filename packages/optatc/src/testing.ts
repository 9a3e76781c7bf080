/**
 * The conformance kits for potentials and solvers, and their generators.
 * @module
 */
export * from "@optatc/testing";
