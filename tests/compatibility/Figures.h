// A factor, summed up in a line of text.
#pragma once

#include <Eigen/SparseCore>
#include <array>
#include <complex>
#include <cstdint>
#include <sstream>
#include <string>

namespace compatibility {

inline std::uint32_t mix(std::uint32_t digest, Eigen::Index value) {
  digest = (digest + std::uint32_t(value) + 1) * 0x9e3779b1U;
  return digest ^ (digest >> 15);
}

/// The weights have both signs and follow from the position, so that a value in the wrong place shows.
struct WeightedSum {
  double sum = 0;
  double magnitudes = 0;  ///< The scale of its rounding errors.

  void add(Eigen::Index row, Eigen::Index col, std::complex<double> value) {
    const std::uint32_t position = mix(mix(0, row), col);
    sum += (mix(position, 0) * 0x1p-31 - 1) * value.real() + (mix(position, 1) * 0x1p-31 - 1) * value.imag();
    magnitudes += std::abs(value);
  }
};

struct Figures {
  /// What must stay exactly: the status, its row, replaced pivots, the shift, the precision, the entries, and digests
  /// of the permutations and of the pattern.
  std::string exact;
  std::array<WeightedSum, 4> sums;  ///< Of L, U, the scalings and a solution.

  std::string text() const {
    std::ostringstream line;
    line.precision(13);
    line << exact;
    for (const WeightedSum& weighted : sums) line << ' ' << weighted.sum;
    return line.str();
  }

  bool agreeWith(const std::string& recorded, double tolerance) const {
    std::istringstream line(recorded);
    std::string recordedExact;
    bool agree = line >> recordedExact && recordedExact == exact;
    for (const WeightedSum& weighted : sums) {
      double sum = 0;
      agree = agree && line >> sum && std::abs(sum - weighted.sum) <= tolerance * weighted.magnitudes;
    }
    return agree;
  }
};

template <class Preconditioner>
Figures figuresOf(const Preconditioner& p) {
  using Factor = typename Preconditioner::FactorType;
  using Vector = typename Preconditioner::Vector;
  Figures figures;
  std::uint32_t pattern = 0, order = 0;
  const auto addTriangle = [&](const Factor& triangle, WeightedSum& weighted) {
    for (Eigen::Index row = 0; row < triangle.rows(); ++row) {
      for (typename Factor::InnerIterator entry(triangle, row); entry; ++entry) {
        pattern = mix(mix(pattern, row), entry.col());
        weighted.add(row, entry.col(), entry.value());
      }
    }
  };
  addTriangle(p.matrixL(), figures.sums[0]);
  addTriangle(p.matrixU(), figures.sums[1]);

  const auto rowOrder = p.rowPermutation(), colOrder = p.colPermutation();
  const auto rowScales = p.rowScaling(), colScales = p.colScaling();
  Vector b(p.rows());
  for (Eigen::Index i = 0; i < b.size(); ++i) b[i] = double(i % 7) - 2.5;
  const Vector x = p.solve(b);
  for (Eigen::Index i = 0; i < b.size(); ++i) {
    order = mix(mix(order, rowOrder.indices()[i]), colOrder.indices()[i]);
    figures.sums[2].add(i, 0, {rowScales[i], colScales[i]});
    figures.sums[3].add(i, 0, x[i]);
  }

  const auto& report = p.report();
  std::ostringstream exact;
  exact << int(report.status) << ',' << report.row << ',' << report.replacedPivots << ',' << report.shift << ','
        << int(report.precision) << ',' << p.nonZeros() << ',' << std::hex << order << ',' << pattern;
  figures.exact = exact.str();
  return figures;
}

}  // namespace compatibility
