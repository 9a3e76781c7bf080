import { EngineError } from "@optatc/core";
import { findPrograms, type Launch } from "@optatc/engine-child";

const PROGRAMS = ["lmp", "lmp_serial", "lmp_mpi"];
/** How to get a LAMMPS with most pair styles. */
export const INSTALL = "`conda install -c conda-forge lammps`";
/** How to choose among several programs. */
export const CHOOSE = "name it in potential.executable or $OPTATC_LAMMPS";

/** Open MPI otherwise starts a daemon and probes for networks, which takes 0.3 s. */
const ENVIRONMENT = { OMP_NUM_THREADS: "1", OMPI_MCA_ess_singleton_isolated: "1", OMPI_MCA_pml: "ob1" };

/** The path of a LAMMPS program. Default: `$OPTATC_LAMMPS`, else the first of `lmp`, `lmp_serial` and `lmp_mpi` on the PATH. */
export function findLammps(executable = process.env.OPTATC_LAMMPS || undefined): string {
  const [path] = findPrograms(executable === undefined ? PROGRAMS : [executable]);
  if (path) return path;
  throw new EngineError(
    executable === undefined
      ? `This potential needs LAMMPS, but none of ${PROGRAMS.join(", ")} is on the PATH. Install it with ${INSTALL} or \`apt install lammps\`, or ${CHOOSE}.`
      : `There is no LAMMPS program "${executable}" that can be run. Check potential.executable and $OPTATC_LAMMPS: they name one program, without arguments.`,
  );
}

/** How to start LAMMPS on an input, so that it leaves nothing outside its `scratch` folder. */
export function launchLammps(path: string, input: string, scratch: string): Launch {
  return {
    command: [path, "-in", input, "-log", "none", "-nocite"],
    // A killed Open MPI leaves its session files behind.
    defaults: { ...ENVIRONMENT, OMPI_MCA_orte_tmpdir_base: scratch, PRTE_MCA_prte_tmpdir_base: scratch },
  };
}
