export { lennardJones, type LennardJonesOptions } from "./lennard-jones.js";
