// Works out, once, which updates fall inside the pattern.
#pragma once

#include "../layout/ListPool.h"
#include "../parallel/Schedule.h"
#include "../reorder/Transform.h"
#include "Scripts.h"

namespace iluk::detail {

/// It reads no value. If memory runs out, the scripts that are complete stay valid.
template <class View, class Real, class Idx>
class ScriptWriter {
 public:
  ScriptWriter(const View& matrix, const Transform<Real, Idx>& transform, const Pattern<Idx>& pattern,
               Scripts<Idx>& scripts)
      : m_matrix(matrix),
        m_transform(transform),
        m_pattern(pattern),
        m_upper(pattern, pattern.upper, nullptr),
        m_neighbours(pattern, View::isHermitian ? pattern.upper : pattern.lower, nullptr),
        m_scripts(scripts) {}

  /// For single rows whose surroundings repeat, as on a grid. They share so few scripts that one pass repays them.
  ILUK_DETAIL_NOINLINE void writeShared() {
    // The bytes that shared lists have saved pay for the scripts.
    const Count steps = m_pattern.entries() - m_pattern.size() -
                        2 * (Count{m_pattern.lower.offsets.size()} + m_pattern.upper.offsets.size());
    if (steps <= 0 || (View::hasRows && !(m_matrix.ascending && m_transform.isIdentity()))) return;
    ListPool<Idx> pool(m_pattern.size());
    Buffer<Idx> description, lastDescription, descriptions;
    Buffer<RowKind> kinds;  // By the position of their description, which is all that the pool tells of one.
    Index position = 0;
    for (const Run<Idx>* run = m_pattern.runs.begin(); run + 1 != m_pattern.runs.end(); ++run) {
      if (run->ownLower || (run->kind != RunKind::Single && run->kind != RunKind::Stencil)) continue;
      for (Idx row = run->begin; row < run[1].begin; ++row) {
        describe(row, description);
        if (!(description == lastDescription))
          position = pool.store(descriptions, description.data(), description.size());
        lastDescription.swap(description);
        while (kinds.size() < descriptions.size()) kinds.pushBack({});
        RowKind& kind = kinds[position];
        ++kind.sightings;
        if (kind.sightings == worthwhileSightings && m_scripts.steps.size() < steps) kind.script = writeGroups(row);
        if (kind.script != noScript) m_scripts.ofPlace[row] = kind.script;
      }
    }
    m_scripts.steps.shrinkToFit();
  }

  /// For the chunked rows, as far as so many bytes go. No batch reaches across the end of a thread's span.
  ILUK_DETAIL_COLD void writeBatches(const Schedule& schedule, Count bytes) {
    const Index size = m_pattern.size();
    const Count owners = Count{m_pattern.lower.stored} + m_pattern.upper.stored;
    const Count steps =
        (bytes - owners - (Count{size} + 1) * Count{sizeof(Idx) + sizeof(Script)}) / Count{sizeof(ScriptStep)};
    if (m_pattern.order.empty() || steps <= 0) return;
    m_scripts.all.reserve(m_scripts.all.size() + size + 1);
    m_scripts.owners.reserve(m_scripts.owners.size() + owners);
    m_scripts.steps.reserve(m_scripts.steps.size() + steps);
    Buffer<bool> startsSpan(size, false);
    for (const Schedule::Tile& tile : schedule.tiles) startsSpan[tile.span.begin] = true;
    Buffer<Idx> marks(size, -1);  // The last batch that has the row; in Cholesky, that updates it.

    forEachStretch<Direction::Forward>(m_pattern, allRows(m_pattern), [&](const Stretch<Idx>& stretch) {
      for (Index first = stretch.begin, end = 0; stretch.order != nullptr && first < stretch.end; first = end) {
        Index neighbours = 0, upper = 0;
        for (end = first; end < std::min<Index>(stretch.end, first + Script::mostRows); ++end) {
          const Index row = stretch.order[end];
          const Columns named = m_neighbours.columnsOf(row);
          bool waits = marks[row] == first;
          for (Index entry = 0; entry < named.size; ++entry) {
            if (View::isHermitian) marks[named.column(entry)] = Idx(first);
            if (!View::isHermitian) waits |= marks[named.column(entry)] == first;
          }
          marks[row] = Idx(first);
          neighbours += named.size;
          upper += m_upper.heads[row].size;
          const bool fits = std::max(neighbours, upper) <= Script::mostEntries;
          if (end > first && (waits || !fits || startsSpan[end])) break;
        }
        const Idx script = write(stretch.order + first, int(end - first), View::hasRows);
        if (script != noScript) m_scripts.ofPlace[first] = script;
      }
    });
    m_scripts.steps.shrinkToFit();
    m_scripts.owners.shrinkToFit();
    m_scripts.all.shrinkToFit();
  }

 private:
  /// Writing a script costs about as much as eliminating this many rows.
  static constexpr Idx worthwhileSightings = 4;
  static constexpr std::uint16_t noSlot = Script::slotCount;
  static constexpr Idx noScript = -1;

  /// What is known of the rows that have one description, and so can share a script.
  struct RowKind {
    Idx sightings = 0;
    Idx script = noScript;
  };

  using Lists = TriangleView<const char, Idx>;
  using Columns = Row<const char, Idx>;

  /// Rows with the same lists, whose neighbours have the same lists too, are of one kind.
  ILUK_DETAIL_INLINE void describe(Index row, Buffer<Idx>& description) const {
    const Columns named = m_neighbours.columnsOf(row);
    description.reset(2 * named.size + 4);
    Idx* item = description.data();
    *item++ = Idx(named.size);  // So that no description is the start of another.
    *item++ = m_neighbours.heads[row].list;
    for (Index entry = 0; entry <= named.size; ++entry) {
      const Index other = entry < named.size ? named.column(entry) : row;
      *item++ = m_upper.heads[other].list;
      *item++ = m_upper.heads[other].size * maxHeight + m_upper.ranks[other];
    }
  }

  /// A script for one row, with no loads, and with its updates in groups.
  ILUK_DETAIL_COLD Idx writeGroups(const Idx row) {
    const Index most = std::min<Index>(m_neighbours.heads[row].size, Script::mostEntries) *
                       std::min<Index>(m_pattern.upperBandwidth, Script::mostEntries);
    m_scripts.steps.extend(most);  // For the room alone.
    m_scripts.steps.truncate(m_scripts.steps.size() - most);
    const Idx number = write(&row, 1, false);
    if (number == noScript) return noScript;
    const Script& script = m_scripts.all[number];
    const auto groupOf = [&](const ScriptStep& step) {
      if (View::isHermitian) return int{step.other};
      return step.slot < Script::firstPivot ? step.slot
                                            : script.neighbours + std::max(step.slot + 1 - Script::firstUpper, 0);
    };
    ScriptStep* const steps = m_scripts.steps.data() + script.firstStep;
    Buffer<ScriptStep> given;
    given.append(steps, script.updates);
    Buffer<int> starts(script.neighbours + script.upper + 3, 0);
    for (const ScriptStep& step : given) ++starts[groupOf(step) + 2];
    m_scripts.owners.extend(1);  // For the pivot's group.
    std::copy(starts.begin() + 2, starts.end(), &m_scripts.owners[script.firstOwner]);
    sumCounts(starts);
    for (const ScriptStep& step : given) steps[starts[groupOf(step) + 1]++] = step;
    return number;
  }

  /// The number of the batch's new script, or `noScript` if a position does not fit a byte or the steps have no room.
  ILUK_DETAIL_COLD Idx write(const Idx* rows, int count, bool withLoads) {
    Script script{m_scripts.steps.size(), m_scripts.owners.size(), count};
    for (int member = 0; member < count; ++member) {
      const Index row = rows[member], line = m_transform.rows.origin(row),
                  loads = withLoads ? m_matrix.end(line) - m_matrix.begin(line) : 0;
      if (std::max<Index>({loads, m_neighbours.heads[row].size, m_upper.heads[row].size}) > Script::mostEntries)
        return noScript;
      script.loads += int(loads);
    }
    if (script.firstStep + script.loads > m_scripts.steps.capacity()) return noScript;
    if (m_scripts.ofPlace.empty()) m_scripts.ofPlace.assign(m_pattern.size(), noScript);
    if (m_slots.empty()) m_slots.assign(m_pattern.size(), noSlot);

    ScriptStep *load = m_scripts.steps.end(), *update = load + script.loads;
    const ScriptStep* const last = m_scripts.steps.data() + m_scripts.steps.capacity();
    std::uint8_t owners[Script::slotCount];
    std::uint16_t* const slotOf = m_slots.data();
    bool fits = true;
    for (int member = 0; member < count; ++member) {
      const Index row = rows[member], line = m_transform.rows.origin(row);
      const Columns named = m_neighbours.columnsOf(row), upper = View::isHermitian ? Columns{} : m_upper.columnsOf(row);
      const auto number = [&](const Columns& part, int first) {
        for (Index entry = 0; entry < part.size; ++entry) {
          slotOf[part.column(entry)] = std::uint16_t(first + entry);
          owners[first + entry] = std::uint8_t(member);
        }
      };
      number(named, script.neighbours);
      number(upper, Script::firstUpper + script.upper);
      slotOf[row] = std::uint16_t(Script::firstPivot + member);

      if (withLoads) {
        m_matrix.forEachInLine(line, [&, first = m_matrix.begin(line)](Index, Index col, Index at) {
          *load++ = {slotOf[m_transform.columnAxis().position(col)], std::uint8_t(member), std::uint8_t(at - first)};
        });
      }
      for (Index entry = 0; entry < named.size && named.offsets[entry] != 0; ++entry) {
        slotOf[named.column(entry)] = noSlot;  // Only the neighbour's own padding could name it again.
        const Columns theirs = m_upper.columnsOf(named.column(entry));
        fits = fits && theirs.size <= std::min<Index>(Script::mostEntries, last - update);
        for (Index at = 0, size = fits ? theirs.size : 0; at < size; ++at) {
          const std::uint16_t slot = slotOf[theirs.column(at)];
          *update = {slot, std::uint8_t(script.neighbours + entry), std::uint8_t(at)};
          update += slot != noSlot;
        }
      }
      for (Index entry = 0; entry < upper.size; ++entry) slotOf[upper.column(entry)] = noSlot;
      slotOf[row] = noSlot;
      script.neighbours += int(named.size);
      script.upper += int(upper.size);
    }
    if (!fits) return noScript;
    script.updates = int(update - load);
    m_scripts.steps.extend(script.loads + script.updates);
    m_scripts.owners.append(owners, script.neighbours);
    m_scripts.owners.append(owners + Script::firstUpper, script.upper);
    m_scripts.all.pushBack(script);
    return Idx(m_scripts.all.size() - 1);
  }

  const View& m_matrix;
  const Transform<Real, Idx>& m_transform;
  const Pattern<Idx>& m_pattern;
  Lists m_upper;
  Lists m_neighbours;
  Scripts<Idx>& m_scripts;
  Buffer<std::uint16_t> m_slots;  ///< By column, for the row that is being written.
};

}  // namespace iluk::detail
