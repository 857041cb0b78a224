// Seeded families of hard systems with physical right-hand sides. A new seed gives a case that nothing was tuned on.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

#include "families/Continua.h"
#include "families/Lindblad.h"
#include "families/Networks.h"
#include "families/Saddles.h"
#include "families/Units.h"

namespace problems {

struct Family {
  std::string name;
  bool definite;  ///< Symmetric and positive definite.
  /// The seed varies the shape and the coefficients. The count of rows is met roughly.
  std::function<AnySystem(std::uint64_t seed, int rows)> make;
};

inline std::vector<Family> families() {
  const auto seeded = [](auto make, auto... variant) {
    return [=](std::uint64_t seed, int rows) -> AnySystem {
      Random random(seed);
      return make(random, rows, variant...);
    };
  };
  return {{"channel2d", true, seeded(family::channel, 2)},
          {"channel3d", true, seeded(family::channel, 3)},
          {"beam", true, seeded(family::thinSolid, 2)},
          {"plate", true, seeded(family::thinSolid, 3)},
          {"contrast2d", true, seeded(family::contrast, 2)},
          {"contrast3d", true, seeded(family::contrast, 3)},
          {"layers3d", true, seeded(family::alignedAnisotropy, 3)},
          {"fibres2d", true, seeded(family::obliqueAnisotropy, 2)},
          {"eddies2d", false, seeded(family::eddies, 2)},
          {"stream3d", false, seeded(family::stream, 3)},
          {"tree", true, seeded(family::network, 0.002)},
          {"loops", true, seeded(family::network, 0.3)},
          {"stokes", false, seeded(family::flow, false)},
          {"oseen", false, seeded(family::flow, true)},
          {"kkt", false, seeded(family::optimalControl)},
          {"units", false, seeded(family::scatteredUnits)},
          {"fields", false, seeded(family::coupledFields)},
          {"cavity", false, seeded(family::cavity, false)},
          {"atom", false, seeded(family::cavity, true)}};
}

/// Only "cavity" and "atom" are complex. Throws if no family has this name and scalar.
template <class Scalar = double>
System<Scalar> familySystem(const std::string& name, std::uint64_t seed, int rows) {
  for (const Family& known : families()) {
    if (known.name == name) return std::get<System<Scalar>>(known.make(seed, rows));
  }
  throw std::invalid_argument("no family is called " + name);
}

}  // namespace problems
