#include "Simulate.h"

#include <algorithm>
#include <ctime>
#include <limits>
#include <map>

#include "TimeLimit.h"

namespace bench {
namespace {

/// A Krylov method's own residual drifts from the true one, so a solve may miss its tolerance by this factor.
constexpr double toleranceSlack = 10;

/// Ends a simulation whose time would mean nothing.
struct RunGivenUp {};

/// Passes a system on to its solver, and keeps its time.
class TimedSystem : public sim::System {
 public:
  TimedSystem(const Way& way, const Demand& demand, double limit)
      : m_solver(way.tool == Tool::Plain || way.tool == Tool::Multilevel ? sequenceSolverOfIluk(way, demand)
                                                                         : sequenceSolverOfEigen(way, demand)),
        m_tolerance(demand.tolerance),
        m_limit(limit) {}

  void setMatrix(const sim::Matrix& matrix) override {
    std::vector<int> pattern(matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.rows() + 1);
    pattern.insert(pattern.end(), matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros());
    const bool samePattern = pattern == m_pattern;
    m_pattern.swap(pattern);
    m_matrix = &matrix;
    onTheClock([&] {
      if (!m_solver->setUp(matrix, samePattern)) throw RunGivenUp();
    });
  }

  void solve(const sim::Vector& b, sim::Vector& x) override {
    onTheClock([&] { m_solver->solve(b, x); });
    if (!((b - *m_matrix * x).norm() <= toleranceSlack * m_tolerance * b.norm())) throw RunGivenUp();
  }

  double seconds() const { return m_seconds; }

 private:
  /// Whole runs are too long to take turns, so they count CPU time, which a busy neighbour changes least.
  template <class Call>
  void onTheClock(const Call& call) {
    const std::clock_t start = std::clock();
    call();
    m_seconds += double(std::clock() - start) / CLOCKS_PER_SEC;
    if (m_seconds > m_limit) throw RunGivenUp();
  }

  std::unique_ptr<SequenceSolver> m_solver;
  double m_tolerance;
  double m_limit;
  double m_seconds = 0;
  const sim::Matrix* m_matrix = nullptr;
  std::vector<int> m_pattern;
};

/// Serves one system in the given way. The simulation's others get the defaults, and no limit.
class TimedRun : public sim::Run {
 public:
  TimedRun(std::string measured, Way way, const Variation& variation, double limit)
      : sim::Run(std::uint64_t(variation.seed), variation.size),
        m_measured(std::move(measured)),
        m_way(std::move(way)),
        m_limit(limit) {}

  sim::System& declare(const std::string& name, sim::Kind kind, double tolerance, sim::Start start) override {
    const Demand demand{kind == sim::Kind::Definite ? Krylov::Cg : Krylov::Bicgstab, tolerance,
                        start == sim::Start::Warm};
    if (name == m_measured) return m_systems.try_emplace(name, m_way, demand, m_limit).first->second;
    const Way bystander{"bystander", Tool::Plain, Habit::Factorize};
    return m_systems.try_emplace(name, bystander, demand, std::numeric_limits<double>::infinity()).first->second;
  }

  double seconds() const { return m_systems.at(m_measured).seconds(); }

 private:
  std::string m_measured;
  Way m_way;
  double m_limit;
  std::map<std::string, TimedSystem> m_systems;
};

}  // namespace

std::optional<double> secondsToSimulate(const SimulatedSystem& system, const Way& way, const Variation& variation,
                                        double limit) {
  // The limit is checked between calls, but one factorization may take minutes. So the process is ended from outside
  // too, with time to spare for the assembly and the other systems.
  const double spareSeconds = secondsForALargeSystem * std::max(1.0, variation.size);
  const Outcome outcome = withinSeconds(limit + spareSeconds, [&]() -> Outcome {
    TimedRun run(system.name, way, variation, limit);
    try {
      // Each solve has been held to its own tolerance, so no residual is left to judge.
      if (std::isfinite(system.simulation(run))) return {run.seconds(), 0};
      return {};
    } catch (const RunGivenUp&) {
      return {};
    }
  });
  return outcome.solved() ? std::optional(outcome.seconds) : std::nullopt;
}

}  // namespace bench
