// The hot loops of the harmonic crystal. A complex number is one vector of two doubles.
export { extent, farthest, gather, legendre, powers, sumAxis, sumFirstAxis, spread } from "./lib/fourier";
export { applyAll, compliances, factorize, softness } from "./lib/hermitian";
