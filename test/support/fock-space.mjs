// Tr[O (exp(−dtau V) exp(−dtau K))^L] / Z over all 4^N states, with no Wick theorem and no field.
import { build, identity, mapEntries, maxAbs, product, range } from './dense.mjs';

const occupied = (state, site) => (state >> site) & 1;
const count = (state) => [...state.toString(2)].filter((bit) => bit === '1').length;

/** c†_i c_j on the states of one spin. */
function hop(sites, i, j) {
  const matrix = build(2 ** sites, 2 ** sites, () => 0);
  for (const state of range(2 ** sites)) {
    const emptied = state ^ (1 << j);
    if (!occupied(state, j) || occupied(emptied, i)) continue;
    const crossings = count(state & ((1 << j) - 1)) + count(emptied & ((1 << i) - 1));
    matrix[emptied | (1 << i)][state] = (-1) ** crossings;
  }
  return matrix;
}

function exponential(a) {
  let term = identity(a.length);
  let sum = term;
  for (let k = 1; maxAbs(term) > 1e-18; k++) {
    term = mapEntries(product(term, a), (value) => value / k);
    sum = mapEntries(sum, (value, i, j) => value + term[i][j]);
  }
  return sum;
}

/** N×N tables of ⟨c_i c†_j⟩, ⟨m_i m_j⟩ and connected ⟨n_i n_j⟩, and the scalars, for up to 4 sites. */
export function exactHubbard({ hopping, U, mu, beta, dtau }) {
  const sites = hopping.length;
  const size = 2 ** sites;
  const hops = build(sites, sites, (i, j) => hop(sites, i, j));
  const sum = (term) => range(sites).reduce((total, i) => total + term(i), 0);
  const oneSpin = exponential(
    build(size, size, (a, b) => dtau * sum((i) => sum((j) => (hopping[i][j] + (i === j ? mu : 0)) * hops[i][j][a][b]))),
  );

  // State a is (up, down) = (a % size, a / size).
  const up = (a, i) => occupied(a % size, i);
  const down = (a, i) => occupied(Math.floor(a / size), i);
  const slice = build(size ** 2, size ** 2, (a, b) => {
    const potential = U * sum((i) => (up(a, i) - 0.5) * (down(a, i) - 0.5));
    return (
      Math.exp(-dtau * potential) * oneSpin[a % size][b % size] * oneSpin[Math.floor(a / size)][Math.floor(b / size)]
    );
  });
  const rho = range(Math.round(beta / dtau) - 1).reduce((power) => product(power, slice), slice);

  const states = range(size ** 2);
  const z = states.reduce((total, a) => total + rho[a][a], 0);
  const average = (value) => states.reduce((total, a) => total + value(a) * rho[a][a], 0) / z;
  const hopAverage = (i, j) =>
    states.reduce(
      (total, a) =>
        total + range(size).reduce((inner, b) => inner + hops[i][j][a % size][b] * rho[a - (a % size) + b][a], 0),
      0,
    ) / z;
  const n = (a, i) => up(a, i) + down(a, i);
  const m = (a, i) => up(a, i) - down(a, i);

  const kineticEnergy = (-2 * sum((i) => sum((j) => hopping[i][j] * hopAverage(i, j)))) / sites;
  const potentialEnergy = (U * sum((i) => average((a) => (up(a, i) - 0.5) * (down(a, i) - 0.5)))) / sites;
  return {
    scalars: {
      density: sum((i) => average((a) => n(a, i))) / sites,
      doubleOccupancy: sum((i) => average((a) => up(a, i) * down(a, i))) / sites,
      localMoment: sum((i) => average((a) => m(a, i) ** 2)) / sites,
      kineticEnergy,
      potentialEnergy,
      totalEnergy: kineticEnergy + potentialEnergy,
    },
    greensFunction: build(sites, sites, (i, j) => (i === j ? 1 : 0) - (hopAverage(i, j) + hopAverage(j, i)) / 2),
    spinCorrelation: build(sites, sites, (i, j) => average((a) => m(a, i) * m(a, j))),
    chargeCorrelation: build(
      sites,
      sites,
      (i, j) => average((a) => n(a, i) * n(a, j)) - average((a) => n(a, i)) * average((a) => n(a, j)),
    ),
  };
}
