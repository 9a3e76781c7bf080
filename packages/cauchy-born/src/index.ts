export { CauchyBorn } from "./density.js";
