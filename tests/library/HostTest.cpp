// What the surrounding program may have set up: floating-point traps, a rounding mode, a limit on memory.
#include <cfenv>
#include <fstream>
#include <string>

#include "support/Expect.h"
#include "support/Systems.h"

using namespace support;

namespace {

constexpr int usualTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

/// Small and often singular, with values from one end of the range to the other if `extreme`.
Matrix treacherous(Random& random, bool extreme) {
  const int size = 2 + random.below(12), offset = random.below(2);
  problems::Entries<> entries;
  for (int i = 0; i < 3 * size; ++i) {
    const double scale = extreme ? std::ldexp(1.0, random.below(2080) - 1070) : 1;
    entries.add(i / 3, i % 3 == 0 ? (i / 3 + offset) % size : random.below(size), (random.below(5) - 2) * scale);
  }
  return entries.withRightHandSide(Eigen::VectorXd::Ones(size)).matrix;
}

/// How many of the process's mappings are advised to have huge pages.
int advisedMappings() {
  std::ifstream mappings("/proc/self/smaps");
  int count = 0;
  for (std::string line; std::getline(mappings, line);)
    count += line.rfind("VmFlags:", 0) == 0 && line.find(" hg") != std::string::npos;
  return count;
}

bool systemWantsAdvice() {
  std::string modes;
  std::getline(std::ifstream("/sys/kernel/mm/transparent_hugepage/enabled"), modes);
  return modes.find("[madvise]") != std::string::npos;
}

}  // namespace

TEMPLATE_TEST_CASE("No finite matrix raises a floating-point exception", "", Lu, Cholesky) {
  Random random(1);
  for (int round = 0; round < 600; ++round) {
    CAPTURE(round);
    const Matrix matrix = treacherous(random, round % 2 == 0);
    const Eigen::VectorXd b = Eigen::VectorXd::Ones(matrix.rows());
    TestType p;
    if (round % 3 == 0) p.setLevel(1).setFillThreshold(round % 4 / 8.0).setFactorPrecision(iluk::Precision::Single);

    std::feclearexcept(FE_ALL_EXCEPT);
#ifdef __GLIBC__
    feenableexcept(usualTraps);
#endif
    p.compute(matrix).factorize(matrix);
    const Eigen::VectorXd x = p.solve(b), y = p.transpose().solve(b);
    const bool described = !p.report().message().empty() && !p.explain().empty();
    const bool exported = p.matrixL().rows() == p.matrixU().rows();
    const int raised = std::fetestexcept(usualTraps);
#ifdef __GLIBC__
    fedisableexcept(usualTraps);
#endif
    REQUIRE(raised == 0);
    REQUIRE((described && exported));
  }
}

TEST_CASE("The caller's floating-point state is left as it was") {
  const Matrix matrix = hopeless();
  std::feclearexcept(FE_ALL_EXCEPT);
  std::feraiseexcept(FE_DIVBYZERO);
  std::fesetround(FE_UPWARD);
  const Lu p(matrix, 0, 2);
  const int flags = std::fetestexcept(usualTraps), rounding = std::fegetround();
  std::fesetround(FE_TONEAREST);
  CHECK(flags == FE_DIVBYZERO);
  CHECK(rounding == FE_UPWARD);
}

TEST_CASE("The report's words leave even the inexact flag alone") {
  const Lu p(hopeless(), 0, 2);
  std::feclearexcept(FE_ALL_EXCEPT);
  const bool described = !p.explain().empty() && !p.report().message().empty();
  const int flags = std::fetestexcept(FE_ALL_EXCEPT);
  CHECK(described);
  CHECK(flags == 0);
}

TEST_CASE("The advice for huge pages ends with the memory's use") {
  constexpr Eigen::Index megabyte = 1 << 20;
  const int before = advisedMappings();
  // The allocator unmaps the first large blocks, and keeps the later ones for the program.
  for (int round = 0; round < 3; ++round) {
    CAPTURE(round);
    {
      iluk::detail::Buffer<char> buffer(6 * megabyte, 0);
      buffer.reserve(12 * megabyte);
      if (before == 0) CHECK((advisedMappings() > 0) == systemWantsAdvice());
    }
    CHECK(advisedMappings() <= before);
  }
}
