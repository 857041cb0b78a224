#include <array>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <string>

#include "market/MatrixMarket.h"
#include "market/SystemError.h"

namespace market {
namespace {

// std::to_chars ignores the locale, and gives the shortest text that reads back as the same number.
template <class Number>
void put(std::ostream& file, Number number, char separator = '\n') {
  std::array<char, 32> text{};
  const char* const end = std::to_chars(text.data(), text.data() + text.size(), number).ptr;
  file.write(text.data(), end - text.data()).put(separator);
}

void put(std::ostream& file, std::complex<double> number) {
  put(file, number.real(), ' ');
  put(file, number.imag());
}

template <class Matrix>
void writeArray(const std::filesystem::path& path, const Matrix& matrix, std::string_view field) {
  if (!matrix.allFinite()) throw Error(path.string(), "not written, because a value is infinite or NaN");
  errno = 0;
  std::ofstream file(path, std::ios::binary);
  if (!file) detail::failWithErrno(path, "cannot create the file");

  file << "%%MatrixMarket matrix array " << field << " general\n";
  put(file, matrix.rows(), ' ');
  put(file, matrix.cols());
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (Eigen::Index row = 0; row < matrix.rows(); ++row) put(file, matrix(row, column));
  }
  file.close();  // A full disk may not show until the last flush.
  if (!file) detail::failWithErrno(path, "cannot write the whole file");
}

}  // namespace

void write(const std::filesystem::path& path, const Eigen::MatrixXd& matrix) { writeArray(path, matrix, "real"); }
void write(const std::filesystem::path& path, const Eigen::MatrixXcd& matrix) { writeArray(path, matrix, "complex"); }

}  // namespace market
