// The graph, the orderings and the matchings on their own, against slow references and by counts of their work.
#include <iluk/detail/factor/input/MatrixView.h>
#include <iluk/detail/factor/reorder/Amd.h>
#include <iluk/detail/factor/reorder/Matching.h>
#include <iluk/detail/factor/reorder/Rcm.h>
#include <algorithm>
#include <numeric>
#include <set>
#include <vector>

#include "support/Catch.h"
#include "support/Samples.h"

namespace reorder_test {
namespace {

namespace detail = iluk::detail;
using support::Random;
using Lists = std::vector<std::vector<int>>;
using NoChange = detail::Axis<double, int>;

/// Rows stored just as they are listed, with values in (1, 3).
template <class StorageIndex = int>
struct Stored {
  std::vector<StorageIndex> starts{0};
  std::vector<StorageIndex> columns;
  std::vector<double> values;
  bool ascending = true;

  explicit Stored(const Lists& rows) {
    Random random(1);
    for (const std::vector<int>& row : rows) {
      for (const int column : row) {
        columns.push_back(column);
        values.push_back(2 + random.value());
      }
      starts.push_back(StorageIndex(columns.size()));
      ascending = ascending && std::adjacent_find(row.begin(), row.end(), std::greater_equal<>()) == row.end();
    }
  }

  std::int64_t entries() const { return starts.back(); }

  detail::MatrixView<double, StorageIndex> view() const {
    const auto size = Eigen::Index(starts.size() - 1);
    return {size, size, starts.data(), nullptr, columns.data(), values.data(), ascending};
  }
  bool isReadInPlaceBy(const detail::Graph<int>& graph) const {
    return static_cast<const void*>(graph.neighbours(0).first) == columns.data();
  }
};

std::vector<int> listed(const detail::Buffer<int>& buffer) { return {buffer.begin(), buffer.end()}; }

/// Unsorted, with repeats; mostly disconnected if the rows are short.
Lists randomRows(Random& random, int size, int longest) {
  Lists rows(size);
  for (std::vector<int>& row : rows) {
    for (int count = random.below(longest + 1); count > 0; --count) row.push_back(random.below(size));
  }
  return rows;
}

Lists symmetrised(const Lists& rows) {
  std::vector<std::set<int>> sets(rows.size());
  for (int row = 0; row < int(rows.size()); ++row) {
    for (const int column : rows[row]) {
      sets[row].insert(column);
      sets[column].insert(row);
    }
  }
  Lists result(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) result[row].assign(sets[row].begin(), sets[row].end());
  return result;
}

/// No locality, next to no diagonal, and a perfect matching.
Lists scatteredRows(int size) {
  Random random(2);
  Lists rows(size);
  for (int row = 0; row < size; ++row) {
    rows[row] = {(row + size / 3) % size, random.below(size), random.below(size), random.below(size)};
    std::sort(rows[row].begin(), rows[row].end());
  }
  return rows;
}

struct SlowRcm {
  Lists neighbours;
  std::vector<int> order;

  explicit SlowRcm(const Lists& rows) : neighbours(symmetrised(rows)) {
    for (int vertex = 0; vertex < int(rows.size()); ++vertex) {
      std::vector<int>& list = neighbours[vertex];
      list.erase(std::remove(list.begin(), list.end(), vertex), list.end());
    }
    for (int seed = 0; seed < int(rows.size()); ++seed) {
      if (std::find(order.begin(), order.end(), seed) != order.end()) continue;
      Lists levels = levelsFrom(seed);
      for (std::size_t before = 0; levels.size() > before;) {
        before = levels.size();
        levels = levelsFrom(byDegree(levels.back()).front());
      }
      for (const std::vector<int>& level : levels) order.insert(order.end(), level.begin(), level.end());
    }
    std::reverse(order.begin(), order.end());
  }

  std::vector<int> byDegree(std::vector<int> vertices) const {
    std::sort(vertices.begin(), vertices.end(),
              [&](int a, int b) { return std::pair(neighbours[a].size(), a) < std::pair(neighbours[b].size(), b); });
    return vertices;
  }

  Lists levelsFrom(int start) const {
    Lists levels;
    std::set<int> reached{start};
    for (std::vector<int> level{start}; !level.empty();) {
      levels.push_back(std::exchange(level, {}));
      for (const int parent : levels.back()) {
        for (const int child : byDegree(neighbours[parent])) {
          if (reached.insert(child).second) level.push_back(child);
        }
      }
    }
    return levels;
  }
};

void expectSlowRcm(const Lists& rows) {
  const Stored<> matrix(rows);
  const detail::Graph<int> graph(matrix.view(), NoChange());
  CHECK(graph.isInPlace() == (rows == symmetrised(rows)));
  CHECK(listed(detail::Rcm<int>(graph).order().order) == SlowRcm(rows).order);
}

template <class View>
Eigen::Index unmatchedRowOf(const View& matrix, std::int64_t workLimit = detail::noWorkLimit) {
  detail::MatchingWork work{workLimit};
  return detail::findUnmatchedRow<int>(matrix, work);
}

bool slowAugment(const Lists& rows, int row, std::vector<int>& owners, std::set<int>& tried) {
  for (const int column : rows[row]) {
    if (tried.insert(column).second && (owners[column] < 0 || slowAugment(rows, owners[column], owners, tried))) {
      owners[column] = row;
      return true;
    }
  }
  return false;
}

int slowRank(const Lists& rows) {
  std::vector<int> owners(rows.size(), -1);
  int rank = 0;
  for (int row = 0; row < int(rows.size()); ++row) {
    std::set<int> tried;
    rank += int(slowAugment(rows, row, owners, tried));
  }
  return rank;
}

TEST_CASE("RCM agrees with a slow reference") {
  expectSlowRcm({});
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int size = 1 + random.below(seed % 10 == 0 ? 400 : 40);
    Lists rows = randomRows(random, size, 1 + seed % 4);
    if (seed % 20 == 0) {
      rows[size / 2].resize(size);
      std::iota(rows[size / 2].rbegin(), rows[size / 2].rend(), 0);
    }
    expectSlowRcm(rows);
    expectSlowRcm(symmetrised(rows));
  }
}

TEST_CASE("Only a sorted symmetric pattern is read in place") {
  for (int pattern = 0; pattern < 1 << 9; ++pattern) {
    CAPTURE(pattern);
    Lists rows(3);
    for (int bit = 0; bit < 9; ++bit) {
      if ((pattern >> bit & 1) != 0) rows[bit / 3].push_back(bit % 3);
    }
    expectSlowRcm(rows);
  }
  expectSlowRcm({{1, 1}, {0, 0}});
  expectSlowRcm({{0, 0}});
  expectSlowRcm({{2, 1}, {0}, {0}});
  expectSlowRcm({{2}, {2}, {1, 0}});
}

TEST_CASE("A graph in place and its copy give the same orders") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int size = 1 + random.below(200);
    const Lists rows = symmetrised(randomRows(random, size, 1 + seed % 5));
    const Stored<> narrow(rows);
    const Stored<std::int64_t> wide(rows);
    const detail::Graph<int> inPlace(narrow.view(), NoChange()), copy(wide.view(), NoChange());
    REQUIRE(narrow.isReadInPlaceBy(inPlace));
    REQUIRE(!wide.isReadInPlaceBy(copy));
    CHECK(listed(detail::Rcm<int>(inPlace).order().order) == listed(detail::Rcm<int>(copy).order().order));
    CHECK(listed(detail::amdOrder(inPlace)) == listed(detail::amdOrder(copy)));
  }
}

TEST_CASE("AMD orders a hub whose neighbours' numbers add up to more than an int holds") {
  // Eigen sets a vertex aside as dense only above 10 * sqrt(size) = 6500 neighbours.
  const int side = 650, hub = side * side, size = hub + 1, spokes = 6400;
  Lists rows(size);
  for (int vertex = 0; vertex < hub; ++vertex) {
    if (vertex >= side) rows[vertex].push_back(vertex - side);
    if (vertex % side > 0) rows[vertex].push_back(vertex - 1);
  }
  for (int spoke = 1; spoke <= spokes; ++spoke) rows[hub].push_back(hub - spoke);
  const Stored<> matrix(rows);
  const std::vector<int> order = listed(detail::amdOrder(detail::Graph<int>(matrix.view(), NoChange())));
  REQUIRE(std::set<int>(order.begin(), order.end()).size() == rows.size());
  const auto wide = detail::amdOrder(detail::Graph<std::int64_t>(matrix.view(), detail::Axis<double, std::int64_t>()));
  CHECK(std::equal(order.begin(), order.end(), wide.begin(), wide.end()));
}

TEST_CASE("The unmatched row is one that a largest matching can spare") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int size = 1 + random.below(30);
    Lists rows = randomRows(random, size, 1 + seed % 8);
    for (std::vector<int>& row : rows) row.push_back(random.below(size));
    const int rank = slowRank(rows);
    const Eigen::Index unmatched = unmatchedRowOf(Stored<>(rows).view());
    REQUIRE((unmatched < 0) == (rank == size));
    if (unmatched < 0) continue;
    rows[unmatched].clear();
    CHECK(slowRank(rows) == rank);
  }
}

TEST_CASE("Repeated entries that cancel cannot be matched") {
  Stored<> matrix({{0}, {1, 0, 1}});
  matrix.values = {1, 2, 1, -2};
  CHECK(unmatchedRowOf(matrix.view()) >= 0);
  CHECK(detail::matchRows<int>(matrix.view()).unmatchedRow >= 0);
}

TEST_CASE("An entry whose modulus is out of range can be matched") {
  const int starts[] = {0, 1, 3}, columns[] = {1, 0, 1};
  const std::complex<double> values[] = {{1.5e308, 1.5e308}, 1, 1};
  const detail::MatrixView<std::complex<double>, int> matrix{2, 2, starts, nullptr, columns, values};
  CHECK(unmatchedRowOf(matrix) == -1);
  CHECK(detail::matchRows<int>(matrix).unmatchedRow == -1);
}

TEST_CASE("The search for an unmatched row does linear work on a scattered pattern") {
  for (const int size : {1000, 10000, 100000}) {
    CAPTURE(size);
    Lists rows = scatteredRows(size);
    const Stored<> regular(rows);
    detail::MatchingWork work;
    CHECK(detail::findUnmatchedRow<int>(regular.view(), work) == -1);
    CHECK(work.done < 6 * regular.entries());

    for (std::vector<int>& row : rows) std::replace(row.begin(), row.end(), 7, 8);
    const Stored<> singular(rows);
    work = {};
    CHECK(detail::findUnmatchedRow<int>(singular.view(), work) >= 0);
    CHECK(work.done < 14 * singular.entries());
    CHECK(unmatchedRowOf(singular.view(), work.done) >= 0);
    CHECK(unmatchedRowOf(singular.view(), work.done - 1) == -1);
  }
}

TEST_CASE("The work limit stops the matching, and changes none that it lets finish") {
  const Stored<> matrix(scatteredRows(3000));
  const auto whole = detail::matchRows<int>(matrix.view());
  REQUIRE(!whole.gaveUp);
  REQUIRE(whole.work > 10 * matrix.entries());

  const auto justEnough = detail::matchRows<int>(matrix.view(), whole.work);
  CHECK(!justEnough.gaveUp);
  CHECK(listed(justEnough.transform.rows.origins) == listed(whole.transform.rows.origins));

  for (std::int64_t limit = whole.work - 1; limit > 0; limit = limit * 3 / 4) {
    CAPTURE(limit);
    const auto stopped = detail::matchRows<int>(matrix.view(), limit);
    CHECK(stopped.gaveUp);
    CHECK(stopped.transform.isIdentity());
    CHECK(stopped.unmatchedRow == -1);
    CHECK(stopped.work > limit);
    CHECK(stopped.work <= limit + 2 * matrix.entries());
  }
}

}  // namespace
}  // namespace reorder_test
