// ILU(k) as its definition reads, on dense matrices. Every fast kernel is tested against it.
#pragma once

#include <iluk/Options.h>

#include <Eigen/Core>
#include <algorithm>

namespace support {

template <class Scalar>
using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
using Mask = Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic>;

inline Mask referencePattern(const Mask& stored, int maxLevel, iluk::LevelRule rule) {
  constexpr int absent = -1;
  const Eigen::Index n = stored.rows();
  Eigen::ArrayXXi level = stored.cast<int>() - 1;
  level.matrix().diagonal().setZero();
  for (Eigen::Index i = 0; i < n; ++i) {
    for (Eigen::Index p = 0; p < i; ++p) {
      for (Eigen::Index j = p + 1; j < n && level(i, p) != absent; ++j) {
        if (level(p, j) == absent) continue;
        const bool sum = rule == iluk::LevelRule::Sum;
        const int offered = 1 + (sum ? level(i, p) + level(p, j) : std::max(level(i, p), level(p, j)));
        if (offered <= maxLevel && (level(i, j) == absent || (sum && offered < level(i, j)))) level(i, j) = offered;
      }
    }
  }
  return level != absent;
}

/// Gaussian elimination that drops what falls outside `pattern`, and adds `omega` times that to the diagonal.
/// The result has L below the diagonal, without its ones, and U on and above it.
template <class Scalar>
Dense<Scalar> referenceFactor(Dense<Scalar> a, const Mask& pattern, double omega = 0) {
  for (Eigen::Index i = 0; i < a.rows(); ++i) {
    for (Eigen::Index p = 0; p < i; ++p) {
      if (!pattern(i, p)) continue;
      a(i, p) /= a(p, p);
      for (Eigen::Index j = p + 1; j < a.rows(); ++j) {
        if (!pattern(p, j)) continue;
        const Scalar update = a(i, p) * a(p, j);
        if (pattern(i, j)) {
          a(i, j) -= update;
        } else {
          a(i, i) -= typename Eigen::NumTraits<Scalar>::Real(omega) * update;
        }
      }
    }
  }
  return a;
}

}  // namespace support
