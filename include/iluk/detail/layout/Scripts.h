// Works out, once, which updates fall inside the pattern, for rows whose surroundings repeat.
#pragma once

#include <limits>

#include "Pattern.h"

namespace iluk::detail {

/// A row's neighbours are the rows of U that its elimination touches: its pivots in LU, and the rows that it updates in
/// Cholesky. Rows with the same lists, whose neighbours have the same lists too, share a script. Irregular rows get
/// none, because it would take more memory than the factor.
template <class Idx>
class ScriptFinder {
 public:
  explicit ScriptFinder(const Pattern<Idx>& pattern)
      : m_pattern(pattern),
        m_hermitian(!pattern.hasLower()),
        m_upper(pattern, pattern.upper, nullptr),
        m_neighbours(pattern, m_hermitian ? pattern.upper : pattern.lower, nullptr) {}

  ILUK_DETAIL_NOINLINE Scripts find() {
    // The bytes that shared lists have saved pay for the scripts.
    const Count budget =
        2 * (m_pattern.entries() - 2 * (Count{m_pattern.lower.offsets.size()} + m_pattern.upper.offsets.size()));
    if (budget <= 2 * Count{m_pattern.size()}) return {};
    Index tableSize = 16;
    while (tableSize < 4096 && tableSize < m_pattern.size() / 8) tableSize *= 2;
    Buffer<Kind> kinds(tableSize, Kind{});
    m_scripts.ofRow.assign(m_pattern.size(), 0);
    m_scripts.starts.pushBack(0);

    Kind* kind = kinds.data();
    for (const Run<Idx>* run = m_pattern.runs.begin(); run + 1 != m_pattern.runs.end(); ++run) {
      if (run->kind != RunKind::Single && run->kind != RunKind::Stencil) continue;
      for (Index row = run->begin; row < run[1].begin; ++row) {
        if (!isOfKind(row, *kind)) {
          kind = &kinds[Index(hashOf(row) >> 40) & (tableSize - 1)];
          if (!isOfKind(row, *kind)) *kind = {Idx(row), 0, 0};
        }
        if (kind->sightings < worthwhileSightings && ++kind->sightings == worthwhileSightings &&
            m_scripts.steps.size() < budget) {
          kind->script = write(row);
        }
        m_scripts.ofRow[row] = kind->script;
      }
    }
    if (m_scripts.steps.empty()) return {};
    m_scripts.steps.shrinkToFit();
    return std::move(m_scripts);
  }

 private:
  /// Writing a script costs about as much as eliminating this many rows.
  static constexpr std::uint16_t worthwhileSightings = 4;

  struct Kind {
    Idx model = -1;  ///< The first row seen.
    std::uint16_t sightings = 0;
    std::uint16_t script = 0;
  };

  using Lists = TriangleView<const char, Idx>;

  static ILUK_DETAIL_INLINE bool sameList(const Lists& lists, Index row, Index other) {
    return lists.heads[row].list == lists.heads[other].list && lists.heads[row].size == lists.heads[other].size;
  }

  bool isOfKind(Index row, const Kind& kind) const {
    if (kind.model < 0 || !sameList(m_neighbours, row, kind.model) || !sameList(m_upper, row, kind.model)) return false;
    const Idx* const offsets = m_neighbours.offsets + m_neighbours.heads[row].list;
    for (Index entry = m_neighbours.heads[row].size; entry-- > 0;) {
      const Index mine = row + offsets[entry], models = kind.model + offsets[entry];
      if (!sameList(m_upper, mine, models) || m_upper.ranks[mine] != m_upper.ranks[models]) return false;
    }
    return true;
  }

  std::uint64_t hashOf(Index row) const {
    std::uint64_t hash = 0;
    const auto mix = [&](Index list) { hash = (hash + static_cast<std::uint64_t>(list) + 1) * 0x9e3779b97f4a7c15U; };
    mix(m_neighbours.heads[row].list);
    mix(m_upper.heads[row].list);
    m_neighbours.forEachColumn(row, [&](Index neighbour) { mix(m_upper.heads[neighbour].list); });
    return hash;
  }

  /// The number of the new script, or 0 if the row's positions do not fit bytes.
  ILUK_DETAIL_NOINLINE std::uint16_t write(Index row) {
    m_columns.clear();
    const auto list = [&](Index column) { m_columns.pushBack(Idx(column)); };
    m_neighbours.forEachColumn(row, list);
    const Index neighbours = m_columns.size();
    if (!m_hermitian) {
      list(row);
      m_upper.forEachColumn(row, list);
    }
    bool fits =
        m_columns.size() <= Scripts::maxEntries && m_scripts.starts.size() <= std::numeric_limits<std::uint16_t>::max();
    for (Index neighbour = 0; neighbour < neighbours; ++neighbour) {
      fits = fits && m_upper.sizeOf(m_columns[neighbour]) <= Scripts::maxEntries;
    }
    if (!fits) return 0;

    // One line for each group of the script, with room for a step from each entry.
    const Index lineSize = 1 + 2 * neighbours;
    m_lines.reset(m_columns.size() * lineSize);
    for (Index group = 0; group < m_columns.size(); ++group) m_lines[group * lineSize] = 0;
    for (Index neighbour = 0; neighbour < neighbours; ++neighbour) {
      Index own = neighbour, theirs = 0;
      m_upper.forEachColumn(m_columns[neighbour], [&](Index column) {
        while (own + 1 < m_columns.size() && m_columns[own] < column) ++own;
        if (m_columns[own] == column) {
          unsigned char* const line = &m_lines[(m_hermitian ? neighbour : own) * lineSize];
          unsigned char* const step = line + 1 + Index{2} * line[0]++;
          step[0] = static_cast<unsigned char>(m_hermitian ? own : neighbour);
          step[1] = static_cast<unsigned char>(theirs);
        }
        ++theirs;
      });
    }
    m_scripts.starts.pushBack(m_scripts.steps.size());
    for (Index group = 0; group < m_columns.size(); ++group) {
      m_scripts.steps.append(&m_lines[group * lineSize], 1 + Index{2} * m_lines[group * lineSize]);
    }
    return static_cast<std::uint16_t>(m_scripts.starts.size() - 1);
  }

  const Pattern<Idx>& m_pattern;
  bool m_hermitian;
  Lists m_upper;
  Lists m_neighbours;
  Scripts m_scripts;
  Buffer<Idx> m_columns;
  Buffer<unsigned char> m_lines;
};

}  // namespace iluk::detail
