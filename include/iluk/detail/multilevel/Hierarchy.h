// Makes the coarse levels, and renews their numbers. Those of an unsymmetric system are more convective than the
// finest, so it takes more iterations.
#pragma once

#include <vector>

#include "../support/ScratchPool.h"
#include "Band.h"
#include "Cycle.h"
#include "Lanczos.h"

namespace iluk::detail {

template <class Factor>
class Hierarchy {
 public:
  using Scalar = typename Factor::Scalar;
  using Idx = IdxOf<Factor>;
  using Level = CoarseLevel<Factor>;

  const std::vector<Level>& levels() const { return m_levels; }
  /// Of the finest matrix; 0 if there are no levels.
  Index rows() const { return m_levels.empty() ? 0 : m_levels[0].transfer.restriction.cols; }
  bool hasFloatingPart() const { return m_hasFloatingPart; }

  std::size_t bytes() const {
    std::size_t total = bytesIn(m_scratch, m_weights, m_units);
    for (const Level& level : m_levels) total += bytesIn(level.transfer, level.galerkin) + level.factor.report().bytes;
    return total;
  }

  /// The rows and the entries that an application goes through, on all levels but the finest.
  std::pair<double, double> work() const {
    double visits = 1, rows = 0, entries = 0;
    for (const Level& level : m_levels) {
      const auto& prolongation = level.transfer.prolongation;
      rows += visits * double(prolongation.rows() + level.steps * level.rows() * 3);
      entries += visits * double(2 * prolongation.entries() + (level.steps - 1) * level.matrix().entries());
      visits *= level.steps;
      entries += visits * double(level.factor.nonZeros());
    }
    return {rows, entries};
  }

  /// Makes the transfers and the coarse matrices, as far as there are any. The user's matrix has so many rows, and
  /// `band` is its copy under the scaling `form`.
  void coarsen(const Band<Scalar, Idx>& band, Modes<RoughOf<Scalar>> modes, Index rows,
               const NaturalForm<SizeOf<Scalar>, Idx>& form) {
    const Index aggregateSize = band.isSolid() ? 24 : 12;  // About three nodes across, which a smoother can bridge.
    Index unknowns = band.unknowns;
    m_entries = band.matrix.entries();
    m_weights = form.weights;
    if (!form.keepsUnknowns) m_units = form.cols;
    // Even if it were dense, the last factor would cost no more to apply than the finest.
    const auto isLast = [&] { return Count{m_levels.back().rows()} * m_levels.back().rows() <= m_entries; };
    if (!addLevel(band.matrix, aggregateSize, unknowns, modes)) return;
    m_levels[0].transfer.renumber(band.origins, rows, form.cols);
    while (!isLast() && addLevel(m_levels.back().matrix(), aggregateSize, unknowns, modes)) continue;
    // A threshold keeps an LU factor definite.
    for (Level& level : m_levels) level.factor.setLevel(0).setFillThreshold(form.traits.looksDiffusive() ? 0 : 1);
    if (isLast()) m_levels.back().factor.setLevel(completeLevel).setFillThreshold(0).setOrdering(Ordering::AMD);
  }

  /// Whether the transfers were made for unknowns in these units, up to a common factor. Rows that need weights now,
  /// and had none, cannot be served either.
  bool hasUnitsOf(const NaturalForm<SizeOf<Scalar>, Idx>& form) const {
    // The transfers are stored in single precision, so they cannot tell smaller differences.
    constexpr double tolerance = 1e-6;
    if (m_weights.values().empty() && !form.rows.empty()) return false;
    const auto ratioAt = [&](Index col) { return double(form.ofCol(col) / (m_units.empty() ? 1 : m_units[col])); };
    for (Index col = 1; col < rows(); ++col) {
      if (!(std::abs(ratioAt(col) / ratioAt(0) - 1) <= tolerance)) return false;
    }
    return true;
  }

  /// Gives the coarse matrices new values, on the old aggregates and patterns.
  template <class View>
  void update(const View& matrix) {
    m_weights.renew(matrix);
    m_levels[0].galerkin.update(matrix, m_levels[0].transfer, m_weights.values().data());
    for (std::size_t i = 1; i < m_levels.size(); ++i) {
      m_levels[i].galerkin.update(m_levels[i - 1].matrix().view(), m_levels[i].transfer);
    }
  }

  /// From the last level up, as each one's steps depend on those below. Returns whether there is a correction.
  /// Call it once for each set of values, with `negated` if the smoother is a factor of -A.
  bool factorize(int threads, bool negated = false) {
    m_threads = threads;
    for (std::size_t i = m_levels.size(); i-- > 0;) {
      Level& level = m_levels[i];
      if (negated) level.galerkin.negate(level.transfer);
      const SparseRows<Scalar, Idx>& matrix = level.matrix();
      level.factor.setThreads(threads).factorize(Eigen::Map<const Eigen::SparseMatrix<Scalar, Eigen::RowMajor, Idx>>(
          matrix.rows(), matrix.cols, matrix.entries(), matrix.starts.data(), matrix.indices.data(),
          matrix.values.data()));
      if (level.factor.info() != Eigen::Success || !(level.isExact() || chooseSteps(i))) return false;
    }
    return !m_levels.empty();
  }

  /// x = B b. `x` may be `b`.
  void apply(const Smoothing<Scalar>& smooth, const Scalar* b, Scalar* x) const {
    Lease lease(m_scratch), forWeights(m_scratch);
    const Cycle<Factor> cycle = cycleFrom(0, lease);
    const auto& weights = m_weights.values();
    Scalar* const weighted = weights.empty() ? nullptr : forWeights.take(weights.size());
    for (Index row = 0; row < weights.size(); ++row) weighted[row] = scaledBy(b[row], weights[row]);
    cycle.apply(smooth, b, weights.empty() ? b : weighted, x);
  }

 private:
  using Lease = typename ScratchPool<Scalar>::Lease;

  Cycle<Factor> cycleFrom(std::size_t index, Lease& lease) const {
    Count rows = 0;
    for (const Level& level : m_levels) rows += level.rows();
    return {&m_levels[index], m_levels.data() + m_levels.size(), lease.take(Level::workVectors * rows), m_threads};
  }

  bool addLevel(const SparseRows<Scalar, Idx>& matrix, Index aggregateSize, Index& unknowns,
                Modes<RoughOf<Scalar>>& modes) {
    const Couplings<Idx> couplings = findCouplings(matrix, unknowns, modes);
    const Aggregates<Idx> aggregates = Aggregation<Idx>(couplings, aggregateSize).run();
    // A level that is not half the size is not worth its cost.
    if (aggregates.count == 0 || aggregates.count > matrix.rows() / (2 * modes.count)) return false;
    m_hasFloatingPart = m_hasFloatingPart || aggregates.hasFloatingPart;
    Level level;
    level.transfer =
        makeTransfer<Scalar>(transposed<Idx>(smoothedIndicators(couplings, aggregates).view()), unknowns, modes);
    if (!level.transfer.restriction.fits() || !level.galerkin.form(matrix, level.transfer)) return false;
    m_levels.push_back(std::move(level));
    return true;
  }

  /// Fits a level's Chebyshev steps to the eigenvalues that a random right-hand side shows.
  bool chooseSteps(std::size_t index) {
    constexpr double margin = 1.1;  // For the greatest eigenvalue, which a Ritz value approaches from below.
    Level& level = m_levels[index];
    Lease lease(m_scratch);
    const Cycle<Factor> cycle = cycleFrom(index, lease);
    for (Index row = 0; row < level.rows(); ++row) {
      const double random = double(scrambled(std::uint64_t(row))) * 0x1p-63 - 1;
      cycle.work[row] = scaledBy(Scalar(1), random * level.unitRightHandSide(row));
    }
    const auto product = [&](const Scalar* x, Scalar* y) {
      forEachProduct(level.matrix().view(), x, m_threads, [y](Index row, const Scalar& sum) { y[row] = sum; });
    };
    const auto inverse = [&](const Scalar* b, Scalar* x) { cycle.precondition(b, x); };
    const auto [least, seen] = eigenvalueRange(product, inverse, cycle.work, level.rows());
    if (seen == 0) return false;
    const double greatest = margin * seen;
    level.centre = (greatest + least) / 2;
    level.radius = (greatest - least) / 2;
    // As many as the condition number needs, while they cost less than the finer level. An odd number keeps Q definite
    // wherever the eigenvalues really lie.
    const Index finerEntries = index == 0 ? m_entries : m_levels[index - 1].matrix().entries();
    const double affordable = double(finerEntries) / double(level.matrix().entries());
    level.steps = int(std::min(affordable, std::sqrt(greatest / least))) | 1;
    return true;
  }

  std::vector<Level> m_levels;
  RowWeights<SizeOf<Scalar>, Idx> m_weights;  ///< W, for which the first coarse matrix is T^H W A T.
  Buffer<SizeOf<Scalar>> m_units;             ///< Of the unknowns, if they are not all 1.
  ScratchPool<Scalar> m_scratch;
  Index m_entries = 0;  ///< Of the finest matrix.
  int m_threads = 1;
  bool m_hasFloatingPart = false;
};

}  // namespace iluk::detail
