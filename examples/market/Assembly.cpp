#include "market/Assembly.h"

#include <algorithm>
#include <string>
#include <utility>

namespace market::detail {
namespace {

template <class Scalar>
std::pair<int, int> position(const Entry<Scalar>& entry) {
  return {entry.row, entry.column};
}

template <class Scalar>
std::string describeAsWritten(const Entry<Scalar>& entry) {
  auto [row, column] = position(entry);
  if (entry.mirrored) std::swap(row, column);
  return "entry (" + std::to_string(row + 1) + ", " + std::to_string(column + 1) + ')';
}

template <class Scalar>
void addRepeat(Entry<Scalar>& sum, const Entry<Scalar>& repeat, std::string_view name) {
  // Summing would double a matrix that was written in full, and keeping one of the two would be a guess.
  if (repeat.mirrored != sum.mirrored) {
    throw Error(name, repeat.line,
                describeAsWritten(repeat) + " mirrors the one on line " + std::to_string(sum.line) +
                    "; give one triangle only, or change the banner's symmetry to general");
  }
  sum.value += repeat.value;
  if (!Eigen::numext::isfinite(sum.value)) {
    throw Error(name, repeat.line,
                "the sum of the repeated " + describeAsWritten(repeat) + " is out of the range of a double");
  }
}

}  // namespace

template <class Scalar>
AnyMatrix assemble(std::vector<Entry<Scalar>> entries, const Header& header, std::string_view name) {
  std::stable_sort(entries.begin(), entries.end(),
                   [](const auto& a, const auto& b) { return position(a) < position(b); });

  // Built in place, because Eigen 3.4 copies a sparse matrix that is moved.
  AnyMatrix result(std::in_place_type<Sparse<Scalar>>, header.rows, header.columns);
  auto& matrix = std::get<Sparse<Scalar>>(result);
  matrix.reserve(static_cast<Eigen::Index>(entries.size()));
  auto next = entries.cbegin();
  for (int row = 0; row < header.rows; ++row) {
    matrix.startVec(row);
    while (next != entries.cend() && next->row == row) {
      Entry<Scalar> sum = *next++;
      while (next != entries.cend() && position(*next) == position(sum)) addRepeat(sum, *next++, name);
      matrix.insertBack(row, sum.column) = sum.value;
    }
  }
  matrix.finalize();
  return result;
}

template AnyMatrix assemble(std::vector<Entry<double>>, const Header&, std::string_view);
template AnyMatrix assemble(std::vector<Entry<std::complex<double>>>, const Header&, std::string_view);

}  // namespace market::detail
