import { EngineError } from "@optatc/core";
import type { Box, BoxAnswer } from "@optatc/engine-child";
import type { Api } from "./api.js";
import { missingModel } from "./collections.js";
import { readSimulatorModel, type SimulatorModel } from "./simulator.js";
import { neighbourFinder, withImages, type Particles } from "./particles.js";

/** What a model tells of itself. */
export type Description = { readonly species: readonly string[]; readonly range: number } | SimulatorModel;

/** Lists reach this much past the model's cutoffs, since models ported from LAMMPS expect its skin. */
const SKIN = 1.05;
/** Neighbour lists are kept in blocks of this many entries. */
const BLOCK = 2 ** 18;

/** An array whose memory stays in place, as that of a small typed array may not. */
const doubles = (length: number): Float64Array => new Float64Array(new ArrayBuffer(8 * length));
const integers = (length: number): Int32Array => new Int32Array(new ArrayBuffer(4 * length));

function createModel({ func, constant }: Api, name: string): unknown {
  const [accepted, model] = [[0], [null]];
  const units = [
    "LENGTH_UNIT_A",
    "ENERGY_UNIT_eV",
    "CHARGE_UNIT_e",
    "TEMPERATURE_UNIT_K",
    "TIME_UNIT_ps",
  ].map(constant);
  const create = func(
    "int KIM_Model_Create(int, int, int, int, int, int, const char *, _Out_ int *, _Out_ void **)",
  );
  if (create(constant("NUMBERING_zeroBased"), ...units, name, accepted, model))
    throw new EngineError("The model cannot be created.");
  if (!accepted[0]) throw new EngineError("The model does not work in eV and Å.");
  return model[0];
}

/** The model's code for each element that it has. */
function speciesCodes({ func }: Api, model: unknown): Map<string, number> {
  const nameAt = func("int KIM_SPECIES_NAME_GetSpeciesName(int, _Out_ int *)");
  const spell = func("const char *KIM_SpeciesName_ToString(int)");
  const support = func("int KIM_Model_GetSpeciesSupportAndCode(void *, int, _Out_ int *, _Out_ int *)");
  const [count, name, supported, code] = [[0], [0], [0], [0]];
  func("void KIM_SPECIES_NAME_GetNumberOfSpeciesNames(_Out_ int *)")(count);
  const codes = new Map<string, number>();
  for (let k = 0; k < count[0]; k++) {
    nameAt(k, name);
    if (!support(model, name[0], supported, code) && supported[0])
      codes.set(spell(name[0]) as string, code[0]);
  }
  return codes;
}

/** Gives the model a callback for its neighbour lists. The function returned readies it for new positions. */
function provideNeighbours(
  { koffi, func, constant }: Api,
  model: unknown,
  compute: unknown,
): (positions: Float64Array) => void {
  const [count, pointer] = [[0], [null]];
  func("void KIM_Model_GetNeighborListPointers(void *, _Out_ int *, _Out_ void **, void *)")(
    model,
    count,
    pointer,
    null,
  );
  const cutoffs = Array.from(koffi.decode(pointer[0], "double", count[0]) as Float64Array);
  // A model may hold one list while it asks for another, so each stays until the next positions.
  const blocks: { entries: Int32Array; address: bigint }[] = [];
  let [block, used] = [0, 0];
  let lists: { find(particle: number): number[]; known: Map<number, readonly [number, bigint]> }[] = [];
  const store = (found: readonly number[]): readonly [length: number, address: bigint] => {
    if (used + found.length > BLOCK) [block, used] = [block + 1, 0];
    if (!blocks[block]) {
      const entries = integers(BLOCK);
      blocks.push({ entries, address: koffi.address(entries) });
    }
    blocks[block].entries.set(found, used);
    used += found.length;
    return [found.length, blocks[block].address + BigInt(4 * (used - found.length))];
  };
  const callback = (
    _data: unknown,
    _count: number,
    _cutoffs: unknown,
    list: number,
    particle: number,
    length: unknown,
    entries: unknown,
  ): number => {
    const { find, known } = lists[list];
    const stored = known.get(particle) ?? store(find(particle));
    known.set(particle, stored);
    koffi.encode(length, "int", stored[0]);
    koffi.encode(entries, "uintptr_t", stored[1]);
    return 0;
  };
  const type = koffi.pointer(koffi.proto("int Neighbours(void *, int, void *, int, int, void *, void *)"));
  const set = func("int KIM_ComputeArguments_SetCallbackPointer(void *, int, int, void *, void *)");
  set(
    compute,
    constant("COMPUTE_CALLBACK_NAME_GetNeighborList"),
    constant("LANGUAGE_NAME_c"),
    koffi.register(callback, type),
    null,
  );
  return (positions) => {
    [block, used] = [0, 0];
    lists = cutoffs.map((cutoff) => ({ find: neighbourFinder(positions, SKIN * cutoff), known: new Map() }));
  };
}

/** The force on each atom with its images, and the stress, which is the moment of the forces on all particles. */
function gather(
  { edges, species }: Box,
  { positions, owners }: Particles,
  partial: Float64Array,
): Pick<BoxAnswer, "forces" | "stress"> {
  const [forces, stress] = [new Float64Array(3 * species.length), new Float64Array(9)];
  const volume = edges[0][0] * edges[1][1] * edges[2][2];
  for (let particle = 0; particle < owners.length; particle++)
    for (let i = 0; i < 3; i++) {
      const force = partial[3 * particle + i];
      forces[3 * owners[particle] + i] += force;
      for (let j = 0; j < 3; j++) stress[3 * i + j] -= (force * positions[3 * particle + j]) / volume;
    }
  return { forces, stress };
}

function loadPortable(api: Api, name: string): ReturnType<typeof loadModel> {
  const { func, constant } = api;
  const model = createModel(api, name);
  const [range, created] = [[0], [null]];
  func("void KIM_Model_GetInfluenceDistance(void *, _Out_ double *)")(model, range);
  func("int KIM_Model_ComputeArgumentsCreate(void *, _Out_ void **)")(model, created);
  const [compute] = created;
  const codeOf = speciesCodes(api, model);
  const codes = [...codeOf.values()];
  const prepare = provideNeighbours(api, model, compute);
  const run = func("int KIM_Model_Compute(void *, void *)");
  const [setInteger, setDouble] = ["Integer", "Double"].map((type) =>
    func(`int KIM_ComputeArguments_SetArgumentPointer${type}(void *, int, void *)`),
  );
  const status = func("int KIM_ComputeArguments_GetArgumentSupportStatus(void *, int, _Out_ int *)");
  /** Makes the function that hands the model an argument's array, if it has that argument. */
  const setter = (argument: string): ((values: Float64Array | Int32Array) => unknown) | undefined => {
    const [id, support] = [constant(`COMPUTE_ARGUMENT_NAME_${argument}`), [0]];
    status(compute, id, support);
    if (support[0] === constant("SUPPORT_STATUS_notSupported")) return undefined;
    return (values) => (values instanceof Int32Array ? setInteger : setDouble)(compute, id, values);
  };
  const names = [
    "numberOfParticles",
    "particleSpeciesCodes",
    "particleContributing",
    "coordinates",
    "partialEnergy",
    "partialForces",
    "partialParticleEnergy",
  ] as const;
  const setters = new Map(names.map((argument) => [argument, setter(argument)]));
  if (!setters.get("partialEnergy") || !setters.get("partialForces"))
    throw new EngineError("The model gives no energy or no forces.");

  const evaluate = (box: Box): BoxAnswer => {
    const particles = withImages(box, SKIN * range[0]);
    const [count, total] = [box.species.length, particles.owners.length];
    const arrays = {
      numberOfParticles: integers(1).fill(total),
      particleSpeciesCodes: integers(total),
      particleContributing: integers(total).fill(1, 0, count),
      coordinates: doubles(3 * total),
      partialEnergy: doubles(1),
      partialForces: doubles(3 * total),
      partialParticleEnergy: doubles(total),
    };
    arrays.particleSpeciesCodes.set(particles.owners.map((atom) => codes[box.species[atom]]));
    arrays.coordinates.set(particles.positions);
    for (const [argument, set] of setters) set?.(arrays[argument]);
    prepare(particles.positions);
    if (run(model, compute)) throw new EngineError("The model refuses these atoms.");
    return {
      energy: arrays.partialEnergy[0],
      ...gather(box, particles, arrays.partialForces),
      ...(setters.get("partialParticleEnergy") && {
        energies: arrays.partialParticleEnergy.subarray(0, count),
      }),
    };
  };
  return { description: { species: [...codeOf.keys()], range: range[0] }, evaluate };
}

/** Loads an installed model. Only a portable one can be evaluated here. */
export function loadModel(
  api: Api,
  name: string,
): { description: Description; evaluate(box: Box): BoxAnswer } {
  const { func, constant } = api;
  const [collections, type] = [[null], [0]];
  func("void KIM_Log_PushDefaultVerbosity(int)")(constant("LOG_VERBOSITY_warning"));
  func("int KIM_Collections_Create(_Out_ void **)")(collections);
  // A model that is missing is reported better here than in the API's log.
  func("void KIM_Collections_PushLogVerbosity(void *, int)")(
    collections[0],
    constant("LOG_VERBOSITY_silent"),
  );
  if (func("int KIM_Collections_GetItemType(void *, const char *, _Out_ int *)")(collections[0], name, type))
    throw missingModel(api, collections[0], name);
  if (type[0] !== constant("COLLECTION_ITEM_TYPE_simulatorModel")) return loadPortable(api, name);
  const evaluate = (): never => {
    throw new EngineError("A simulator model is for LAMMPS to evaluate.");
  };
  return { description: readSimulatorModel(api, name), evaluate };
}
