// Uses every public class without a test framework, so that it can be built under any flags. See the script beside it.
#include <iluk/Frozen.h>
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <unsupported/Eigen/AutoDiff>

#include "problems/Grids.h"

static_assert(ILUK_VERSION >= 100 && ILUK_VERSION / 10000 == ILUK_VERSION_MAJOR);

namespace {

constexpr std::array<std::uint64_t, 2> nanAndInfinity{0x7ff8000000000000U, 0x7ff0000000000000U};

/// From bits, because -ffast-math lets the compiler replace a NaN that it can see.
void setBits(double& value, std::uint64_t bits) {
  const volatile std::uint64_t opaque = bits;
  bits = opaque;
  std::memcpy(&value, &bits, sizeof value);
}

/// By its bytes, which -ffast-math cannot reason about.
bool isNan(const double& value) {
  const volatile double opaque = value;
  const double copy = opaque;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &copy, sizeof bits);
  const volatile std::uint64_t withoutSign = bits << 1;
  return withoutSign > std::uint64_t{0x7ff} << 53;
}

/// A dual number is built of doubles, and so is as open to -ffast-math as they are.
bool judgesDualNumbers() {
  using Dual = Eigen::AutoDiffScalar<Eigen::Vector2d>;
  bool right = iluk::detail::isFinite(Dual(1e300)) && iluk::detail::rough(Dual(-0.75)) == -0.75;
  for (const std::uint64_t bits : nanAndInfinity) {
    Dual spoiled(1.0);
    setBits(spoiled.value(), bits);
    right = right && !iluk::detail::isFinite(spoiled) && isNan(iluk::detail::rough(spoiled));
  }
  return right;
}

template <class Preconditioner>
bool works(const problems::Grid& grid) {
  problems::Matrix matrix = problems::assemble(grid);
  const Eigen::MatrixXd x = problems::randomVector(5 * matrix.rows()).reshaped(matrix.rows(), 5), b = matrix * x;
  iluk::Frozen<Preconditioner> frozen;
  Preconditioner& p = frozen.factor();
  p.setLevel(1000).compute(matrix);
  bool right = Eigen::MatrixXd(frozen.solve(b)).isApprox(x) && Eigen::VectorXd(p.solve(b.col(0))).isApprox(x.col(0)) &&
               Eigen::VectorXd(p.adjoint().solve(b.col(0))).isApprox(x.col(0)) && p.matrixU().nonZeros() > 0;

  const Eigen::VectorXd tooShort = Eigen::VectorXd::Ones(5), refused = p.solve(tooShort);
  right = right && std::all_of(refused.begin(), refused.end(), isNan);

  for (const std::uint64_t nanOrInfinity : nanAndInfinity) {
    for (const int level : {0, iluk::AutoLevel}) {
      for (const int col : {148, 149}) {
        problems::Matrix spoiled = matrix;
        setBits(spoiled.coeffRef(149, col), nanOrInfinity);
        const iluk::Report& report = p.setLevel(level).compute(spoiled).report();
        right = right && report.status == iluk::Status::NonFiniteEntry && report.row == 149;
      }
    }
  }
  return right;
}

}  // namespace

int main() {
  const bool judgesDuals = judgesDualNumbers();
  if (!judgesDuals) std::puts("A dual number that is not finite goes unnoticed");
  for (const int unknowns : {1, 2, 3}) {
    const problems::Grid grid{2, 20, problems::Stencil::Star, unknowns};
    if (works<iluk::IncompleteLUK<double>>(grid) && works<iluk::IncompleteCholeskyK<double>>(grid)) continue;
    std::printf("Wrong result with %d unknowns a node\n", unknowns);
    return 1;
  }
  return judgesDuals ? 0 : 1;
}
