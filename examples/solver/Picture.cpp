#include "Picture.h"

#include <iluk/IncompleteLUK.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace solver {
namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// From dark to light; the last stands for all higher levels too.
constexpr std::array colours{"#1b1f3b", "#1f6fb5", "#1fa187", "#e3a008", "#e8613c", "#d98ad0"};
constexpr Eigen::Index maxCells = 160;
constexpr int side = 640, margin = 16, titleHeight = 36;

Matrix patternAt(const Matrix& matrix, int level, iluk::LevelRule rule) {
  iluk::IncompleteLUK<double> factor;
  factor.setLevel(level).setLevelRule(rule).setFillfactor(std::numeric_limits<int>::max());
  if (factor.compute(matrix).info() != Eigen::Success) throw std::runtime_error(factor.report().message());
  return factor.matrixL() + factor.matrixU();
}

/// The entries in each cell.
Eigen::ArrayXXi countEntries(const Matrix& both, Eigen::Index cells) {
  Eigen::ArrayXXi counts = Eigen::ArrayXXi::Zero(cells, cells);
  for (Eigen::Index row = 0; row < both.rows(); ++row) {
    for (Matrix::InnerIterator entry(both, row); entry; ++entry) {
      ++counts(row * cells / both.rows(), entry.col() * cells / both.rows());
    }
  }
  return counts;
}

/// One path for all cells of a colour, with a stroke for each horizontal run.
void drawCells(std::ostream& svg, const Eigen::ArrayXXi& levels, int level) {
  svg << "<path stroke='" << colours[std::size_t(level)] << "' d='";
  for (Eigen::Index row = 0; row < levels.rows(); ++row) {
    for (Eigen::Index col = 0; col < levels.cols(); ++col) {
      const Eigen::Index first = col;
      while (col < levels.cols() && levels(row, col) == level) ++col;
      if (col > first) svg << 'M' << first << ' ' << row << ".5h" << col - first;
    }
  }
  svg << "'/>\n";
}

}  // namespace

std::string drawPattern(Matrix matrix, int level, iluk::LevelRule rule, const Matrix& sizedFactor) {
  // Only the pattern matters, and the identity's values cannot break down.
  Matrix identity(matrix.rows(), matrix.cols());
  identity.setIdentity();
  matrix = 0 * matrix + identity;

  const Eigen::Index cells = std::clamp<Eigen::Index>(matrix.rows(), 1, maxCells);
  const int last = std::min(level, int(colours.size()) - 1);
  Eigen::ArrayXXi levels = Eigen::ArrayXXi::Constant(cells, cells, -1), most = 0 * levels, below = most;
  std::vector<long> totals;
  for (int shown = 0; shown <= last; ++shown) {
    const bool sized = sizedFactor.rows() > 0;
    Matrix pattern = sized && shown == last ? sizedFactor : patternAt(matrix, shown == last ? level : shown, rule);
    if (sized) pattern = Matrix(pattern.cwiseProduct(sizedFactor));
    const Eigen::ArrayXXi upTo = countEntries(pattern, cells), added = upTo - below;
    levels = (added > most).select(shown, levels);
    most = most.max(added);
    below = upTo;
    totals.push_back(added.sum());
  }

  std::ostringstream svg;
  const int width = side + 2 * margin + 200, height = side + titleHeight + margin;
  svg << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width << "' height='" << height << "' viewBox='0 0 "
      << width << ' ' << height
      << "' font-family='sans-serif' font-size='14'>\n<rect width='100%' height='100%' fill='white'/>\n"
      << "<text x='" << margin << "' y='24'>" << matrix.rows() << " rows, " << below.sum() << " entries"
      << (cells < matrix.rows() ? "; each cell shows the level of most of its entries" : "") << "</text>\n"
      << "<g transform='translate(" << margin << ' ' << titleHeight << ")'>\n<rect width='" << side << "' height='"
      << side << "' fill='none' stroke='#bbb'/>\n<g shape-rendering='crispEdges' transform='scale("
      << double(side) / double(cells) << ")'>\n";
  for (int shown = 0; shown <= last; ++shown) drawCells(svg, levels, shown);
  svg << "</g>\n";
  for (int shown = 0; shown <= last; ++shown) {
    svg << "<rect x='" << side + margin << "' y='" << 24 * shown << "' width='14' height='14' fill='"
        << colours[std::size_t(shown)] << "'/><text x='" << side + margin + 22 << "' y='" << 24 * shown + 12
        << "'>level " << shown << (shown == last && last < level ? "+" : "") << ": " << totals[std::size_t(shown)]
        << "</text>\n";
  }
  svg << "</g>\n</svg>\n";
  return svg.str();
}

}  // namespace solver
