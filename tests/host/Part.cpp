// The two parts differ in storage order and columns, so that the linker takes some of iluk's functions from each.
#include "Part.h"

#include "problems/Grids.h"

namespace {

#ifdef BY_ROWS
using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Columns = Eigen::Matrix<double, Eigen::Dynamic, 1>;
constexpr int columns = 1;
#else
using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor>;
using Columns = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic>;
constexpr int columns = 8;
#endif

template <class... Types>
std::vector<Shape> shapesOf() {
  return {{sizeof(Types), alignof(Types)}...};
}

std::vector<Shape> shapes() {
  using iluk::detail::Lanes;
  static_assert(!std::is_trivially_destructible_v<Lanes<float, 8>>, "the flags would decide which registers pass it");
  return shapesOf<Factors, iluk::detail::Member, Lanes<double, 2>, Lanes<double, 8>, Lanes<float, 8>>();
}

std::unique_ptr<Factors> make() { return std::make_unique<Factors>(); }

void factorize(Factors& factors, int unknowns, double spoiler) {
  Matrix a = problems::assemble({3, unknowns == 1 ? 26 : 6, problems::Stencil::Box, unknowns});
  a.coeffRef(101, 100) *= spoiler;
  factors.lu.setLevel(0).setThreads(2).factorize(a);
  factors.cholesky.setLevel(0).setThreads(2).factorize(a);
}

std::vector<double> solve(const Factors& factors) {
  const Columns b = Columns::Ones(factors.lu.rows(), columns);
  std::vector<double> both;
  for (const Columns& x : {Columns(factors.lu.solve(b)), Columns(factors.cholesky.solve(b))})
    both.insert(both.end(), x.data(), x.data() + x.rows());
  return both;
}

}  // namespace

#ifdef BY_ROWS
const Part byRows{shapes, make, factorize, solve};
#else
const Part byColumns{shapes, make, factorize, solve};
#endif
