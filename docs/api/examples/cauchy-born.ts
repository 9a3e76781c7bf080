// Shows: CauchyBorn
import { CauchyBorn, createCrystal, GPA, gupta } from "optatc";

const density = new CauchyBorn(createCrystal({ potential: gupta({ element: "Cu" }) }));
const stress = new Float64Array(9);
density.evaluate(Float64Array.of(0.01, 0, 0, 0, 0, 0, 0, 0, 0), stress);
console.log(`A stretch of 1 % takes ${stress[0] * GPA} GPa`);
