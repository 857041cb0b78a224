// Makes objects in one part, factorizes in the other, and solves in both.
#include <cmath>
#include <limits>

#include "Part.h"
#include "platforms/Checks.h"

namespace {

bool agree(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return std::abs(x - y) <= 1e-12 * std::abs(x); });
}

void check(const std::string& name, const Part& maker, const Part& user) {
  const std::unique_ptr<Factors> factors = maker.make();
  for (const int unknowns : {1, 3}) {
    maker.factorize(*factors, unknowns, 1);
    const std::vector<double> x = maker.solve(*factors);
    checks::expect(factors->lu.info() == Eigen::Success && factors->cholesky.info() == Eigen::Success, name,
                   "both factors are made");
    checks::expect(agree(x, user.solve(*factors)), name, "the other file solves with them");
    user.factorize(*factors, unknowns, 1);
    checks::expect(agree(x, maker.solve(*factors)), name, "the other file renews them");
  }
  user.factorize(*factors, 3, std::numeric_limits<double>::quiet_NaN());
  checks::expect(factors->lu.report().status == iluk::Status::NonFiniteEntry &&
                     factors->cholesky.report().status == iluk::Status::NonFiniteEntry,
                 name, "the other file finds a NaN");
}

}  // namespace

int main() {
  checks::expect(byRows.shapes() == byColumns.shapes(), "Parts", "each type has one size and alignment");
  check("Made by rows", byRows, byColumns);
  check("Made by columns", byColumns, byRows);
  return checks::exitCode();
}
