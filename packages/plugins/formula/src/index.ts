export { manyBodyPotential, type ManyBodyPotentialOptions } from "./potential.js";
