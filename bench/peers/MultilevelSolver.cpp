#include <iluk/Multilevel.h>

#include "Attempt.h"
#include "MakeSteps.h"
#include "harness/Subject.h"

namespace bench {

Outcome solveWithMultilevel(const Task<>& task, int threads, const Eigen::MatrixXd& nearNullSpace) {
  const auto solveBy = [&](auto&& solver) {
    solver.preconditioner().setNearNullSpace(nearNullSpace).factor().setThreads(threads);
    Eigen::setNbThreads(threads);
    Outcome outcome = attempt(solver, task);
    Eigen::setNbThreads(1);
    outcome.expectedIterations = solver.preconditioner().report().expectedIterations;
    outcome.bytes = solver.preconditioner().report().bytes;
    outcome.choice = "levels: " + std::to_string(solver.preconditioner().levels());
    return outcome;
  };
  return task.krylov == Krylov::Cg ? solveBy(Cg<iluk::Multilevel<Cholesky>>())
                                   : solveBy(Bicgstab<iluk::Multilevel<Lu>>());
}

Steps stepsOf(const problems::Matrix& matrix, const Stepping& stepping) { return makeSteps(matrix, stepping); }

}  // namespace bench
