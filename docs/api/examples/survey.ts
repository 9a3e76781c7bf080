// Shows: survey
import { survey } from "optatc";

const table = await survey("gupta", { rows: ["a", "vacancy"], tolerance: 1e-2 });
for (const { name, value, error_estimate, unit } of table.survey)
  console.log(name, value, error_estimate, unit);
