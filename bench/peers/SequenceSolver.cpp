// iluk's classes over a sequence of systems: plain, under `Multilevel` or under `Frozen`.
#include <iluk/Frozen.h>
#include <iluk/Multilevel.h>

#include <climits>

#include "KrylovSequence.h"
#include "harness/Subject.h"

namespace bench {
namespace {

/// It renews the factor after a fixed number of matrices, and at once for a matrix of another size.
template <class Solver>
class FrozenSequence : public KrylovSequence<Solver> {
 public:
  FrozenSequence(int period, const Demand& demand) : KrylovSequence<Solver>(Habit::Compute, demand), m_period(period) {}

  bool setUp(const Matrix& matrix, bool samePattern) override {
    auto& factor = this->preconditioner().factor();
    if (m_age == m_period || factor.rows() != matrix.rows()) {
      factor.factorize(matrix);
      m_age = 0;
    }
    ++m_age;
    return KrylovSequence<Solver>::setUp(matrix, samePattern);
  }

 private:
  int m_period;
  int m_age = 0;
};

template <class Factor>
void applySettings(const Way& way, Factor& factor) {
  if (way.reuse) factor.setReuse(true);
  if (way.level) factor.setLevel(*way.level);
  if (way.level == INT_MAX) factor.setOrdering(iluk::Ordering::AMD);
  if (way.relaxation) factor.setRelaxation(*way.relaxation);
}

template <template <class> class Method, class Factor>
std::unique_ptr<SequenceSolver> ilukSequenceBy(const Way& way, const Demand& demand) {
  if (way.tool == Tool::Multilevel) {
    auto solver = std::make_unique<KrylovSequence<Method<iluk::Multilevel<Factor>>>>(way.habit, demand);
    applySettings(way, solver->preconditioner().factor());
    return solver;
  }
  if (way.frozenFor) {
    auto solver = std::make_unique<FrozenSequence<Method<iluk::Frozen<Factor>>>>(*way.frozenFor, demand);
    applySettings(way, solver->preconditioner().factor());
    return solver;
  }
  auto solver = std::make_unique<KrylovSequence<Method<Factor>>>(way.habit, demand);
  applySettings(way, solver->preconditioner());
  return solver;
}

}  // namespace

std::unique_ptr<SequenceSolver> sequenceSolverOfIluk(const Way& way, const Demand& demand) {
  return demand.krylov == Krylov::Cg ? ilukSequenceBy<Cg, Cholesky>(way, demand)
                                     : ilukSequenceBy<RealBicgstab, Lu>(way, demand);
}

}  // namespace bench
