#include "market/Entries.h"

#include <complex>
#include <string>
#include <type_traits>
#include <utility>

#include "market/Numbers.h"

namespace market::detail {
namespace {

template <class Scalar>
class EntryReader {
 public:
  EntryReader(Lines& lines, const Header& header) : m_lines(lines), m_header(header) {}

  std::vector<Entry<Scalar>> readAll() && {
    if (m_header.format == Format::Coordinate) {
      readCoordinates();
    } else {
      readArray();
    }
    if (m_lines.nextData()) {
      m_lines.fail("more entries than the " + std::to_string(m_header.entries) +
                   " that the header calls for; check the banner and the size line");
    }
    return std::move(m_entries);
  }

 private:
  static constexpr bool isComplex = !std::is_same_v<Scalar, double>;

  void readCoordinates() {
    while (nextEntry()) {
      const int row = readIndex(m_lines, "row index", m_header.rows);
      int column = 0;
      if (m_header.object == Object::Matrix) column = readIndex(m_lines, "column index", m_header.columns);
      add(row, column, readValue());
    }
  }

  void readArray() {
    int column = 0;
    for (int row = firstListedRow(column); nextEntry(); ++row) {
      if (row == m_header.rows) {
        ++column;
        row = firstListedRow(column);
      }
      // An array must list its zeros, so they say nothing of the pattern; kept, they would make every factor dense.
      if (const Scalar value = readValue(); value != Scalar(0)) add(row, column, value);
    }
  }

  int firstListedRow(int column) const {
    if (m_header.symmetry == Symmetry::General) return 0;
    return m_header.symmetry == Symmetry::SkewSymmetric ? column + 1 : column;
  }

  bool nextEntry() {
    if (m_linesRead == m_header.entries) return false;
    if (!m_lines.nextData()) {
      m_lines.fail("the file ends after " + std::to_string(m_linesRead) + " of " + std::to_string(m_header.entries) +
                   " entries; it may be truncated");
    }
    ++m_linesRead;
    return true;
  }

  Scalar readValue() {
    Scalar value = 1;
    if constexpr (isComplex) {
      value.real(readReal(m_lines, "real part"));
      value.imag(readReal(m_lines, "imaginary part"));
    } else if (m_header.field != Field::Pattern) {
      value = m_header.field == Field::Integer ? readInteger(m_lines, "value") : readReal(m_lines, "value");
    }
    m_lines.expectEnd("write one entry a line, and check the banner's format and field");
    return value;
  }

  // A Hermitian diagonal stays as written even if it is not real, because published files have such diagonals.
  void add(int row, int column, Scalar value) {
    if (row == column && m_header.symmetry == Symmetry::SkewSymmetric && value != Scalar(0)) {
      m_lines.fail("the diagonal of a skew-symmetric matrix must be zero; write the whole matrix as general");
    }
    m_entries.push_back({row, column, value, m_lines.number(), false});
    if (row != column && m_header.symmetry != Symmetry::General) {
      m_entries.push_back({column, row, mirror(value), m_lines.number(), true});
    }
  }

  Scalar mirror(Scalar value) const {
    if constexpr (isComplex) {
      if (m_header.symmetry == Symmetry::Hermitian) return std::conj(value);
    }
    return m_header.symmetry == Symmetry::SkewSymmetric ? -value : value;
  }

  Lines& m_lines;
  const Header& m_header;
  int m_linesRead = 0;
  std::vector<Entry<Scalar>> m_entries;  // Not reserved: the header's count is only a claim.
};

}  // namespace

template <class Scalar>
std::vector<Entry<Scalar>> readEntries(Lines& lines, const Header& header) {
  return EntryReader<Scalar>(lines, header).readAll();
}

template std::vector<Entry<double>> readEntries(Lines&, const Header&);
template std::vector<Entry<std::complex<double>>> readEntries(Lines&, const Header&);

}  // namespace market::detail
