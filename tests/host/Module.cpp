// A plug-in that uses iluk and has parallel regions of its own. Loader.cpp is its host.
#include <iluk/IncompleteLUK.h>
#include <omp.h>

#include <climits>

#include "Module.h"
#include "problems/Grids.h"

namespace {

int mark = 0;
#pragma omp threadprivate(mark)

bool solves(int threads) {
  const problems::Matrix a = problems::assemble({3, 26, problems::Stencil::Box});
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(a.rows());
  iluk::IncompleteLUK<double> ilu;
  const Eigen::VectorXd x = ilu.setLevel(0).setThreads(threads).compute(a).solve(b);
  // Eigen would give threads to a product with the rows.
  return ilu.report().threads == threads && (Eigen::SparseMatrix<double>(a) * x - b).norm() < b.norm();
}

bool refusesCompleteFactor() {
  iluk::IncompleteLUK<double> ilu;
  ilu.setLevel(INT_MAX).setThreads(1).compute(problems::assemble({3, 32}));
  return ilu.report().status == iluk::Status::FillCapExceeded;
}

void withLargeBuffer(void (*visit)()) {
  const iluk::detail::Buffer<double> buffer(1 << 20);
  visit();
}

int markOwnThreads() {
  int marked = 0;
  omp_set_dynamic(0);
#pragma omp parallel num_threads(2) reduction(+ : marked)
  marked += std::exchange(mark, 1);
  return marked;
}

}  // namespace

extern "C" __attribute__((visibility("default")))
const Module moduleFunctions{solves, refusesCompleteFactor, withLargeBuffer, markOwnThreads};
