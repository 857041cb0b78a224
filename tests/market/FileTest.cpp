// Reading and writing files on disk.
#include <cmath>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <limits>
#include <locale>
#include <random>
#include <string>

#if __has_include(<sys/resource.h>)
#include <sys/resource.h>
#endif

#include "Helpers.h"
#include "support/Catch.h"

using namespace market::test;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;
namespace fs = std::filesystem;

namespace {

struct ScratchFolder {
  ScratchFolder() { fs::create_directory(folder); }
  ~ScratchFolder() { fs::remove_all(folder); }

  std::string contents() const {
    std::ifstream stream(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
  }

  template <class Matrix>
  bool roundTrips(const Matrix& matrix) const {
    market::write(file, matrix);
    return equals(std::get<market::Sparse<typename Matrix::Scalar>>(market::read(file)), matrix);
  }

  const fs::path folder = fs::temp_directory_path() / ("iluk-market-" + std::to_string(std::random_device()()));
  const fs::path file = folder / "a.mtx";
};

class CommaLocale {
 public:
  ~CommaLocale() { std::locale::global(m_previous); }

 private:
  struct Punctuation : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };

  std::locale m_previous = std::locale::global(std::locale(std::locale::classic(), new Punctuation));
};

double anyFiniteDouble(std::mt19937_64& random) {
  const std::uint64_t bits = random();
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return std::isfinite(value) ? value : 0;
}

}  // namespace

TEST_CASE_METHOD(ScratchFolder, "A matrix is written as an array, column by column", "[market]") {
  market::write(file, MatrixXd{{0.1, 0}, {-2, 1e300}});
  CHECK(contents() == banner("array real general") + "2 2\n0.1\n-2\n0\n1e+300\n");
  market::write(file, MatrixXcd{{Complex(1, -0.5), Complex(0, 3)}});
  CHECK(contents() == banner("array complex general") + "1 2\n1 -0.5\n0 3\n");
}

TEST_CASE_METHOD(ScratchFolder, "Random doubles of every magnitude round-trip exactly", "[market]") {
  std::mt19937_64 random(1);
  const auto draw = [&] { return anyFiniteDouble(random); };
  CHECK(roundTrips(MatrixXd::NullaryExpr(2000, 3, draw).eval()));
  CHECK(roundTrips(MatrixXcd::NullaryExpr(3, 2000, [&] { return Complex{draw(), draw()}; }).eval()));
  CHECK(roundTrips(MatrixXd(0, 2)));
}

TEST_CASE_METHOD(ScratchFolder, "The locale changes nothing", "[market]") {
  const CommaLocale locale;
  CHECK(roundTrips(MatrixXd::Constant(1000, 1, 1234.5).eval()));
  CHECK(contents().find("\n1000 1\n1234.5\n") != std::string::npos);
}

TEST_CASE_METHOD(ScratchFolder, "A path that cannot be used is named, with the reason", "[market]") {
  const std::string absent = std::make_error_code(std::errc::no_such_file_or_directory).message();
  const fs::path nested = folder / "absent" / "a.mtx";
  CHECK(errorOf([&] { market::read(file); }) == file.string() + ": cannot open the file: " + absent);
  CHECK(errorOf([&] { market::read(folder); }) == folder.string() + ": this is a directory; name a Matrix Market file");
  CHECK(errorOf([&] { market::write(nested, MatrixXd()); }) == nested.string() + ": cannot create the file: " + absent);
}

TEST_CASE_METHOD(ScratchFolder, "A value that would not read back is not written", "[market]") {
  const MatrixXd matrix{{1, std::numeric_limits<double>::quiet_NaN()}};
  CHECK(errorOf([&] { market::write(file, matrix); }) ==
        file.string() + ": not written, because a value is infinite or NaN");
  CHECK_FALSE(fs::exists(file));
}

#if __has_include(<sys/resource.h>)
TEST_CASE_METHOD(ScratchFolder, "A write that runs out of room is reported", "[market]") {
  rlimit usual{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &usual) == 0);
  const rlimit tight{16, usual.rlim_max};
  REQUIRE(setrlimit(RLIMIT_FSIZE, &tight) == 0);
  const auto usualHandler = std::signal(SIGXFSZ, SIG_IGN);
  const std::string message = errorOf([&] { market::write(file, MatrixXd{{1, 2}}); });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, usualHandler);
  CHECK(message ==
        file.string() + ": cannot write the whole file: " + std::make_error_code(std::errc::file_too_large).message());
}
#endif
