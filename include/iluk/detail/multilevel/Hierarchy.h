// Makes the coarse levels, and renews their numbers.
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
  bool hasFloatingPart() const { return m_hasFloatingPart; }
  /// Whether B stands for the inverse of -A.
  bool isNegated() const { return m_isNegated; }
  /// False for a row of A that is all but fixed.
  bool reaches(Index row) const { return !m_levels[0].transfer.prolongation.isEmpty(row); }

  std::size_t bytes() const {
    std::size_t total = m_scratch.bytes();
    for (const Level& level : m_levels) total += bytesIn(level.transfer, level.galerkin) + level.factor.report().bytes;
    return total;
  }

  /// Makes the transfers and the coarse matrices, as far as there are any.
  void coarsen(const Band<Scalar, Idx>& band, Modes<RoughOf<Scalar>> modes) {
    const Index aggregateSize = band.isSolid() ? 24 : 12;  // About three nodes across, which a smoother can bridge.
    Nodes nodes = band.nodes;
    m_entries = band.matrix.entries();
    // Even if it were dense, the last factor would cost no more to apply than the finest.
    const auto isLast = [&] { return Count{m_levels.back().rows()} * m_levels.back().rows() <= m_entries; };
    if (!addLevel(band.matrix, aggregateSize, nodes, modes)) return;
    m_levels[0].transfer.renumber(band.origins);
    while (!isLast() && addLevel(m_levels.back().matrix(), aggregateSize, nodes, modes)) continue;
    for (Level& level : m_levels) level.factor.setLevel(0);
    if (isLast()) m_levels.back().factor.setLevel(completeLevel).setOrdering(Ordering::AMD);
  }

  /// Gives the coarse matrices new values, on the old aggregates and patterns.
  template <class View>
  void update(const View& matrix) {
    m_levels[0].galerkin.update(matrix, m_levels[0].transfer);
    for (std::size_t i = 1; i < m_levels.size(); ++i) {
      m_levels[i].galerkin.update(m_levels[i - 1].matrix().view(), m_levels[i].transfer);
    }
  }

  /// From the last level up, as each one's steps depend on those below. Returns whether there is a correction.
  /// Call it once for each set of values, with `negated` if the smoother is a factor of -A.
  bool factorize(int threads, bool negated = false) {
    m_threads = threads;
    m_isNegated = negated;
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

  /// x = B b, with `smoother` as M. `x` may be `b`.
  void apply(const Factor& smoother, const Scalar* b, Scalar* x) const {
    Lease lease(m_scratch);
    cycleFrom(0, lease).apply(smoother, b, x);
  }

  /// The energy under Q of a smooth load, which the slowest modes dominate. It does not depend on A's scale.
  double compliance() const {
    const Level& level = m_levels[0];
    Lease lease(m_scratch);
    const Cycle<Factor> cycle = cycleFrom(0, lease);
    for (Index row = 0; row < level.rows(); ++row) cycle.work[row] = scaledBy(Scalar(1), level.unitLoad(row));
    const Scalar* const response = cycle.solveCoarse();
    double energy = 0;
    for (Index row = 0; row < level.rows(); ++row)
      energy += level.unitLoad(row) * double(realPart(rough(response[row])));
    return energy;
  }

 private:
  using Lease = typename ScratchPool<Scalar>::Lease;

  Cycle<Factor> cycleFrom(std::size_t index, Lease& lease) const {
    Count rows = 0;
    for (const Level& level : m_levels) rows += level.rows();
    return {&m_levels[index], m_levels.data() + m_levels.size(), lease.take(Level::workVectors * rows), m_threads};
  }

  bool addLevel(const SparseRows<Scalar, Idx>& matrix, Index aggregateSize, Nodes& nodes,
                Modes<RoughOf<Scalar>>& modes) {
    const Couplings<Idx> couplings = findCouplings(matrix, nodes, modes);
    const Aggregates<Idx> aggregates = Aggregation<Idx>(couplings, aggregateSize).run();
    // A level that is not half the size is not worth its cost.
    if (aggregates.count == 0 || aggregates.count > matrix.rows() / (2 * modes.count)) return false;
    m_hasFloatingPart = m_hasFloatingPart || aggregates.hasFloatingPart;
    Level level;
    level.transfer = makeTransfer<Scalar>(smoothedIndicators(couplings, aggregates).adjoint(), nodes, modes);
    if (!level.transfer.restriction.fits() || !level.galerkin.form(matrix, level.transfer)) return false;
    m_levels.push_back(std::move(level));
    return true;
  }

  /// Fits a level's Chebyshev steps to the eigenvalues that a random load shows.
  bool chooseSteps(std::size_t index) {
    static_assert(Lanczos<Scalar>::vectors <= Level::workVectors);
    constexpr int steps = 8;
    constexpr double margin = 1.1;  // For the greatest eigenvalue, which a Ritz value approaches from below.
    Level& level = m_levels[index];
    Lease lease(m_scratch);
    const Cycle<Factor> cycle = cycleFrom(index, lease);
    for (Index row = 0; row < level.rows(); ++row) {
      const double random = double(scrambled(std::uint64_t(row))) * 0x1p-63 - 1;
      cycle.work[row] = scaledBy(Scalar(1), random * level.unitLoad(row));
    }
    const auto product = [&](const Scalar* x, Scalar* y) { multiply(level.matrix().view(), x, y, m_threads); };
    const auto inverse = [&](const Scalar* b, Scalar* x) { cycle.below().apply(level.factor, b, x); };
    Lanczos<Scalar> lanczos(cycle.work, level.rows());
    while (lanczos.steps() < steps && lanczos.step(product, inverse)) continue;
    if (lanczos.steps() == 0) return false;
    const double least = lanczos.ritzValue(0), greatest = margin * lanczos.ritzValue(lanczos.steps() - 1);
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
  ScratchPool<Scalar> m_scratch;
  Index m_entries = 0;  ///< Of the finest matrix.
  int m_threads = 1;
  bool m_hasFloatingPart = false, m_isNegated = false;
};

}  // namespace iluk::detail
