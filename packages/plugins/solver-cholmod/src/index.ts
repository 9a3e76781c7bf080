export { cholmod } from "./cholmod.js";
