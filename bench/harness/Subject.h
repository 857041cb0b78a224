// A factor under test, and the operations on it that are timed.
#pragma once

#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include <stdexcept>

#include "Cases.h"
#include "Race.h"
#include "support/Allocations.h"

namespace bench {

using Lu = iluk::IncompleteLUK<double>;
using Cholesky = iluk::IncompleteCholeskyK<double>;

template <class Preconditioner = Lu>
class Subject {
 public:
  /// `settings` is a preconditioner without a factor.
  Subject(const Matrix& matrix, const Preconditioner& settings)
      : m_matrix(matrix), m_settings(settings), m_factor(settings), m_b(problems::randomVector(matrix.rows())) {
    const support::Allocations allocations;
    if (m_factor.compute(matrix).info() != Eigen::Success) throw std::runtime_error(m_factor.report().message());
    m_heldBytes = double(allocations.held());
    m_peakBytes = double(allocations.peak());
    m_x = m_factor.solve(m_b);
  }

  /// These two start from a new object, and so pay for fresh memory.
  Contender analyze() const {
    return timed([this] { Preconditioner(m_settings).analyzePattern(m_matrix); });
  }
  Contender compute() const {
    return timed([this] { Preconditioner(m_settings).compute(m_matrix); });
  }
  Contender factorize() {
    return timed([this] { m_factor.factorize(m_matrix); });
  }
  Contender apply() {
    return timed([this] { m_x = m_factor.solve(m_b); });
  }

  const Preconditioner& factor() const { return m_factor; }
  const Eigen::VectorXd& b() const { return m_b; }
  const Eigen::VectorXd& x() const { return m_x; }
  double heldBytes() const { return m_heldBytes; }
  double peakBytes() const { return m_peakBytes; }

 private:
  const Matrix& m_matrix;
  Preconditioner m_settings;
  Preconditioner m_factor;
  Eigen::VectorXd m_b, m_x;
  double m_heldBytes = 0, m_peakBytes = 0;
};

inline void requireAgreement(const Eigen::VectorXd& x, const Eigen::VectorXd& y, double tolerance) {
  if (!((x - y).norm() <= tolerance * y.norm())) throw std::runtime_error("the two sides' results differ");
}

}  // namespace bench
