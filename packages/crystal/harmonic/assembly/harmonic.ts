// The hot loops of the harmonic crystal. A complex number is one vector of two doubles.
export { diagonalize, reflect } from "./lib/eigenvalues";
export { average, centre, gather, moments, spread } from "./lib/fields";
export { extent, farthest, legendre, powers, sumAxis, sumFirstAxis } from "./lib/fourier";
export { applyAll, compliances, factorize, softness } from "./lib/hermitian";
