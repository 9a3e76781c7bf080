/** The constants that turn a potential's stiffnesses and masses into frequencies, and temperatures into energies. */
export interface HeatUnits {
  /** Boltzmann's constant, in eV/K. */
  readonly boltzmann: number;
  /** Planck's constant, in eV/THz. Reduced units have none, so their vibrations are classical. */
  readonly planck?: number;
  /** The frequency in THz of a mass of 1 g/mol on a spring of 1 eV/Å². */
  readonly frequency: number;
  /** The rate in 1/s of a frequency of 1 THz. */
  readonly rate: number;
  /** One Å² THz in m²/s. */
  readonly diffusivity: number;
}

/** Those constants for a potential in eV and Å, or in reduced units, where a temperature is k_B T. */
export function heatUnits(isReduced: boolean): HeatUnits {
  return isReduced
    ? { boltzmann: 1, frequency: 1 / (2 * Math.PI), rate: 1, diffusivity: 1 }
    : {
        boltzmann: 8.617333262e-5,
        planck: 4.135667696e-3,
        frequency: 15.63330424,
        rate: 1e12,
        diffusivity: 1e-8,
      };
}

/** The free energy of one mode. Without Planck's constant it is classical, and counted from that of a unit frequency. */
export function modeFreeEnergy(
  { boltzmann, planck }: HeatUnits,
  frequency: number,
  temperature: number,
): number {
  const heat = boltzmann * temperature;
  if (!planck) return heat * Math.log(frequency);
  return (planck * frequency) / 2 + heat * Math.log(-Math.expm1((-planck * frequency) / heat));
}

/** The frequency that exp(−ΔF / k_B T) multiplies in a rate, where ΔF adds up such free energies: Eyring's k_B T / h. */
export function crossingFrequency({ boltzmann, planck }: HeatUnits, temperature: number): number {
  return planck ? (boltzmann * temperature) / planck : 1;
}
