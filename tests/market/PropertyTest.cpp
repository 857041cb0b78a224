// Seeded random files in every format and symmetry, against the dense matrix that each was made from.
#include <cstddef>
#include <random>
#include <string>

#include "Helpers.h"
#include "support/Catch.h"

using namespace market::test;

namespace {

// The standard fixes mt19937's output but not its distributions'.
int below(int bound, std::mt19937& random) { return static_cast<int>(random() % static_cast<unsigned>(bound)); }

class RandomFile {
 public:
  RandomFile(const std::string& format, const std::string& symmetry, unsigned seed)
      : m_symmetry(symmetry), m_random(seed) {
    const int rows = 1 + below(7, m_random);
    const int columns = symmetry == "general" ? 1 + below(7, m_random) : rows;
    m_matrix.setZero(rows, columns);
    m_text = banner(format + " complex " + symmetry) + std::to_string(rows) + ' ' + std::to_string(columns);
    if (format == "array") {
      addArray();
    } else {
      addCoordinates(rows, columns);
    }
  }

  const std::string& text() const { return m_text; }
  const Eigen::MatrixXcd& matrix() const { return m_matrix; }

 private:
  void addArray() {
    for (int column = 0; column < m_matrix.cols(); ++column) {
      for (int row = 0; row < m_matrix.rows(); ++row) {
        if (isListed(row, column)) m_text += '\n' + addValue(row, column);
      }
    }
  }

  // In no order, and with repeats.
  void addCoordinates(int rows, int columns) {
    std::string body;
    int count = 0;
    for (int draws = below(40, m_random); draws > 0; --draws) {
      const int row = below(rows, m_random);
      const int column = below(columns, m_random);
      if (!isListed(row, column)) continue;
      body += '\n' + std::to_string(row + 1) + ' ' + std::to_string(column + 1) + ' ' + addValue(row, column);
      ++count;
    }
    m_text += ' ' + std::to_string(count) + body;
  }

  bool isListed(int i, int j) const {
    return m_symmetry == "general" || i > j || (i == j && m_symmetry != "skew-symmetric");
  }

  // Whole numbers keep the sums exact.
  std::string addValue(int i, int j) {
    const int real = below(7, m_random) - 3;
    const int imaginary = below(7, m_random) - 3;
    const Complex value(real, imaginary);
    m_matrix(i, j) += value;
    if (i != j && m_symmetry == "symmetric") m_matrix(j, i) += value;
    if (i != j && m_symmetry == "skew-symmetric") m_matrix(j, i) -= value;
    if (i != j && m_symmetry == "hermitian") m_matrix(j, i) += std::conj(value);
    return std::to_string(real) + ' ' + std::to_string(imaginary);
  }

  std::string m_symmetry;
  std::mt19937 m_random;
  std::string m_text;
  Eigen::MatrixXcd m_matrix;
};

RandomFile generateFile() {
  const std::string format = GENERATE(as<std::string>{}, "coordinate", "array");
  const std::string symmetry = GENERATE(as<std::string>{}, "general", "symmetric", "skew-symmetric", "hermitian");
  const unsigned seed = GENERATE(range(0U, 25U));
  return {format, symmetry, seed};
}

}  // namespace

TEST_CASE("A random file gives its matrix, compressed and sorted", "[market]") {
  const RandomFile file = generateFile();
  CAPTURE(file.text());
  const auto matrix = parseAs<Complex>(file.text());
  CHECK(equals(matrix, file.matrix()));
  REQUIRE(matrix.isCompressed());
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int at = matrix.outerIndexPtr()[row] + 1; at < matrix.outerIndexPtr()[row + 1]; ++at) {
      CHECK(matrix.innerIndexPtr()[at - 1] < matrix.innerIndexPtr()[at]);
    }
  }
}

TEST_CASE("A random file is refused if it is cut anywhere before its last word", "[market]") {
  const RandomFile file = generateFile();
  for (std::size_t length = 0; length <= file.text().rfind(' ') + 1; ++length) {
    const std::string cut = file.text().substr(0, length);
    CAPTURE(cut);
    CHECK_THROWS_AS(market::parse(cut, "a.mtx"), market::Error);
  }
}
