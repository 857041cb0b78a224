// Steady states of open quantum systems: complex, far from Hermitian, and with one long row.
#pragma once

#include <algorithm>

#include "../Random.h"
#include "../System.h"

namespace problems::family {

/// Solves i [rho, H] + sum of (C rho C^T - {C^T C, rho} / 2) = 0 for real H and jumps C. The trace of rho is added to
/// the first equation, to fix it at 1. Each row of a jump has at most one entry, so C^T C is diagonal.
inline System<std::complex<double>> steadyState(int states, const Entries<>& hamiltonian,
                                                const std::vector<Entries<>>& jumps) {
  Entries<std::complex<double>> entries;
  const auto at = [states](int ket, int bra) { return ket + states * bra; };
  // Adds G rho + rho G^H for one entry of G.
  const auto actOnBothSides = [&](int row, int col, std::complex<double> value) {
    for (int other = 0; other < states; ++other) {
      entries.add(at(row, other), at(col, other), value);
      entries.add(at(other, row), at(other, col), std::conj(value));
    }
  };
  hamiltonian.forEach([&](int row, int col, double value) { actOnBothSides(row, col, {0, -value}); });
  for (const Entries<>& jump : jumps) {
    jump.forEach([&](int to, int from, double amplitude) {
      actOnBothSides(from, from, -amplitude * amplitude / 2);
      jump.forEach([&](int braTo, int braFrom, double braAmplitude) {
        entries.add(at(to, braTo), at(from, braFrom), amplitude * braAmplitude);
      });
    });
  }
  for (int state = 0; state < states; ++state) entries.add(0, at(state, state), 1);
  return entries.withRightHandSide(Eigen::VectorXcd::Unit(Eigen::Index{states} * states, 0));
}

/// A driven, leaking cavity with a Kerr term, alone or exchanging photons with a decaying two-level atom.
inline System<std::complex<double>> cavity(Random& random, int rows, bool withAtom) {
  const int levels = withAtom ? 2 : 1, states = levels * std::max(2, int(std::sqrt(rows)) / levels);
  const double detuning = random.between(-1, 2), kerr = random.decades(-3, -0.5), drive = random.between(0.2, 1),
               leak = random.decades(-1.3, 0), exchange = random.between(0.1, 1), decay = random.decades(-1.5, -0.5);
  Entries<> hamiltonian, photonLoss, atomDecay;
  const auto couple = [&](int first, int second, double value) {
    hamiltonian.add(first, second, value);
    hamiltonian.add(second, first, value);
  };
  for (int state = 0; state < states; ++state) {
    const int photons = state / levels, excited = state % levels;
    hamiltonian.add(state, state, detuning * (photons + excited) + kerr * photons * (photons - 1));
    if (excited == 1) atomDecay.add(state - 1, state, std::sqrt(decay));
    if (photons == 0) continue;
    couple(state, state - levels, drive * std::sqrt(photons));
    if (withAtom && excited == 0) couple(state, state - 1, exchange * std::sqrt(photons));
    photonLoss.add(state - levels, state, std::sqrt(leak * photons));
  }
  return steadyState(states, hamiltonian, {photonLoss, atomDecay});
}

}  // namespace problems::family
