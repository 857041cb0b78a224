// A user's functions that call iluk on every path. None may inherit the coldness of iluk's setup code.
#include <iluk/FixedLUK.h>
#include <iluk/Multilevel.h>

using UserMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

namespace {

template <class Preconditioner>
std::size_t useEverything(const UserMatrix& matrix, Eigen::VectorXd& x) {
  Preconditioner first;
  first.analyzePattern(matrix);
  first.factorize(matrix);
  Preconditioner second = first.compute(matrix);
  first = std::move(second);
  x = first.solve(x);
  return first.report().message().size() + first.explain().size();
}

}  // namespace

extern "C" {

std::size_t userOfFixed(const UserMatrix& matrix, Eigen::VectorXd& x) {
  return useEverything<iluk::FixedLUK<double>>(matrix, x);
}

std::size_t userOfChoosing(const UserMatrix& matrix, Eigen::VectorXd& x) {
  return useEverything<iluk::IncompleteLUK<double>>(matrix, x);
}

std::size_t userOfMultilevel(const UserMatrix& matrix, Eigen::VectorXd& x) {
  return useEverything<iluk::Multilevel<iluk::IncompleteLUK<double>>>(matrix, x);
}
}
