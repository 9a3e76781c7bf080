// Shows: checkCoupling
import { checkCoupling } from "optatc/testing";

// This method has ghost forces, so it passes only the test of its rate.
const { properties } = await checkCoupling("bqce", { runs: 1 });
for (const { name, passed } of properties) console.log(name, passed);
