// Which rows are the unknowns of one node.
#pragma once

#include "../factor/reorder/NaturalForm.h"

namespace iluk::detail {

/// Each node has a slot for every kind of unknown, such as a displacement along x. A plane of symmetry leaves some
/// slots empty.
template <class Idx>
struct NodeTable {
  static constexpr Idx empty = -1;

  Index unknowns = 1;
  Buffer<Idx> slotOfRow = {};  ///< By row; none if each row is a node.
  Buffer<Idx> rows = {};       ///< By slot.
  bool hasConstants = false;   ///< Whether a constant in any one kind of unknown costs next to no energy.

  Index slotOf(Index row) const { return unknowns == 1 ? row : slotOfRow[row]; }
  Index rowIn(Index slot) const { return unknowns == 1 ? slot : rows[slot]; }
};

template <class Scalar, class Idx>
class NodeFinder {
 public:
  NodeFinder(const MatrixView<Scalar, Idx>& matrix, const NaturalForm<SizeOf<Scalar>, Idx>& form)
      : m_matrix(matrix), m_form(form) {}

  /// The unknowns of a node have the same columns. Where an assembler has dropped too many zeros for that to show, or
  /// each kind has a block of rows, the values still tell a regular numbering.
  ILUK_DETAIL_COLD NodeTable<Idx> find() {
    NodeTable<Idx> table = byPattern();
    const auto byTable = [&](Index row) { return table.slotOf(row) % table.unknowns; };
    if (table.unknowns > 1 && m_isClear && annihilatesConstants(byTable)) {
      table.hasConstants = true;
      return table;
    }

    const Index size = m_matrix.rows;
    for (const bool interleaved : {true, false}) {
      for (Index unknowns = mostUnknowns; unknowns > 1; --unknowns) {
        const Index nodes = size / unknowns;
        const auto kindOf = [&](Index row) { return interleaved ? row % unknowns : row / nodes; };
        if (size % unknowns != 0 || !annihilatesConstants(kindOf, !interleaved)) continue;
        table = {unknowns, Buffer<Idx>(size), {}, true};
        for (Index row = 0; row < size; ++row)
          table.slotOfRow[row] = Idx(interleaved ? row : row % nodes * unknowns + row / nodes);
        table.rows = inverted(table.slotOfRow);
        return table;
      }
    }
    if (table.unknowns > 1 && annihilatesConstants(byTable)) {
      table.hasConstants = true;
      return table;
    }
    // The unknowns of a discontinuous element have the same columns too, but are all of one kind.
    if (annihilatesConstants([](Index) { return 0; })) return {1, {}, {}, true};
    return table;
  }

 private:
  static constexpr Index mostUnknowns = 6;  // Those of a rigid body.
  static constexpr Index samples = 256;     // A share of them is good to about 0.03.

  RoughOf<Scalar> entry(Index at) const { return rough(m_matrix.values[at]) * m_form.ofCol(m_matrix.indices[at]); }
  RoughOf<Scalar> diagonal(Index row) const { return rough(m_matrix.entryAt(row, row)) * m_form.ofCol(row); }

  /// In two thirds of the rows, which leaves room for a boundary. Identity and penalty rows do not count. A scalar
  /// problem in a banded order passes when it is cut into blocks, but then its rows do not reach another kind.
  ILUK_DETAIL_COLD bool annihilatesConstants(const FunctionRef<Index(Index)>& kindOf, bool mustCouple = false) const {
    constexpr double greatestSum = 0.01, leastPenalty = 1e4;  // Over the diagonal, and over the rest of the row.
    Index asked = 0, balanced = 0;
    for (Index sample = 0; sample < samples; ++sample) {
      const Index row = sampledRow(sample, m_matrix.rows), kind = kindOf(row);
      RoughOf<Scalar> sum(0);
      double couplings = 0;
      bool couples = false;
      m_matrix.forEachInLine(row, [&](Index, Index col, Index at) {
        const bool isAlike = kindOf(col) == kind;
        sum += isAlike ? entry(at) : 0;
        couples |= !isAlike;
        couplings += col != row ? double(magnitude(entry(at))) : 0;
      });
      const auto own = double(magnitude(diagonal(row)));
      asked += own <= leastPenalty * couplings;
      balanced += double(magnitude(sum)) <= greatestSum * own && (couples || !mustCouple);
    }
    return balanced > 0 && 3 * balanced >= 2 * asked;
  }

  /// Whether it has the columns of the row before, but for a fifth. Neighbouring nodes share two thirds at most.
  bool continuesNode(Index row) {
    const Idx* const begin = m_matrix.indices + m_matrix.begin(row);
    const Idx* const before = m_matrix.indices + m_matrix.begin(row - 1);
    const Index size = m_matrix.end(row) - m_matrix.begin(row);
    const Index sizeBefore = m_matrix.end(row - 1) - m_matrix.begin(row - 1);
    if (std::equal(begin, begin + size, before, before + sizeBefore)) return true;
    for (Index at = 0; at < sizeBefore; ++at) m_marks[before[at]] = Idx(row);
    const auto shared = std::count_if(begin, begin + size, [&](Idx col) { return m_marks[col] == row; });
    return 5 * shared >= 4 * std::max(size, sizeBefore);
  }

  NodeTable<Idx> byPattern() {
    const Index size = m_matrix.rows;
    m_marks.assign(size, 0);
    Index continuing = 0;
    for (Index sample = 0; sample < samples; ++sample) continuing += continuesNode(1 + sampledRow(sample, size - 1));
    if (5 * continuing < samples) return {};

    Buffer<Idx> starts(1, 0);             // Of the runs of rows with the same columns.
    Index rowsIn[mostUnknowns + 1] = {};  // Runs of each length.
    for (Index row = 1; row <= size; ++row) {
      if (row < size && continuesNode(row)) continue;
      const Index length = row - starts.back();
      if (length > 1 && length <= mostUnknowns) rowsIn[length] += length;
      starts.pushBack(Idx(row));
    }
    const Index unknowns = std::max_element(rowsIn, rowsIn + mostUnknowns + 1) - rowsIn;
    if (unknowns == 0) return {};

    constexpr Idx unknown = -1;
    Buffer<Idx> kinds(size, unknown);
    Index unclear = 0;
    for (Index run = 0; run + 1 < starts.size(); ++run) {
      const Index first = starts[run], length = starts[run + 1] - first;
      for (Index k = 0; length % unknowns == 0 && k < length; ++k) kinds[first + k] = Idx(k % unknowns);
      unclear += length % unknowns != 0 ? length : 0;
    }
    m_isClear = 5 * unclear < size;
    NodeTable<Idx> table{unknowns, Buffer<Idx>(size)};
    for (Index row = 0, run = 0, lastKind = 0; row < size; ++row) {
      const Index kind = kinds[row] != unknown ? kinds[row] : kindByValues(row, kinds, unknowns);
      const bool startsRun = row == starts[run];
      run += startsRun;
      if (kind <= lastKind || startsRun) std::fill_n(table.rows.extend(unknowns), unknowns, table.empty);
      lastKind = kind;
      table.slotOfRow[row] = Idx(table.rows.size() - unknowns + kind);
      table.rows[table.slotOfRow[row]] = Idx(row);
    }
    return table;
  }

  /// Of a row whose node lacks some unknowns: the kind that holds it most, among those of whole nodes.
  Index kindByValues(Index row, const Buffer<Idx>& kinds, Index unknowns) const {
    double pulls[mostUnknowns] = {};
    const RoughOf<Scalar> own = diagonal(row);
    m_matrix.forEachInLine(row, [&](Index, Index col, Index at) {
      if (kinds[col] >= 0) pulls[kinds[col]] -= double(realPart(entry(at) / own));
    });
    return std::max_element(pulls, pulls + unknowns) - pulls;
  }

  const MatrixView<Scalar, Idx>& m_matrix;
  const NaturalForm<SizeOf<Scalar>, Idx>& m_form;
  Buffer<Idx> m_marks;
  bool m_isClear = false;  ///< Whether nearly all rows lie in whole nodes.
};

}  // namespace iluk::detail
