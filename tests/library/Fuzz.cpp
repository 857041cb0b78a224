// A libFuzzer harness: any arrays and options give a finite factor or a report. From the project's root:
//
//   clang++ -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iinclude
//       -DILUK_DETAIL_ASSERTIONS $(pkg-config --cflags eigen3) tests/library/Fuzz.cpp -o fuzz
//   ./fuzz -max_total_time=180 -len_control=0 -max_len=1024
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>
#include <iluk/Multilevel.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

struct Bytes {
  const std::uint8_t* next;
  const std::uint8_t* end;

  int below(int bound) { return next != end ? *next++ % bound : 0; }
  /// From two bytes, so that it reaches every row of a grid.
  int position(int size) {
    const int high = below(256);
    return (256 * high + below(256)) % size;
  }

  double value() {
    using Limits = std::numeric_limits<double>;
    const std::array extremes{0.0,
                              1e-300,
                              -1e300,
                              1e-17,
                              1e150,
                              Limits::max(),
                              Limits::denorm_min(),
                              Limits::infinity(),
                              Limits::quiet_NaN()};
    const int byte = below(256);
    return byte >= 247 ? extremes[std::size_t(byte - 247)] : byte % 16 - 7.5 + byte / 16 % 2 * 0.5;
  }
};

template <class Preconditioner, int Order>
void exercise(Preconditioner p, Bytes bytes) {
  const int level = bytes.below(6), size = bytes.below(100);
  p.setLevel(level == 0 ? iluk::AutoLevel : level - 1).setLevelRule(iluk::LevelRule(bytes.below(2)));
  using iluk::Ordering;
  const std::array orderings{Ordering::Auto, Ordering::Natural,    Ordering::RCM,
                             Ordering::AMD,  Ordering::TwistedRCM, Ordering::StripedRCM};
  p.setOrdering(orderings[std::size_t(bytes.below(int(orderings.size())))]);
  if (const int relaxation = bytes.below(4); relaxation < 3) p.setRelaxation(relaxation / 2.0);
  if (const int threshold = bytes.below(6); threshold < 3) p.setFillThreshold(threshold * threshold / 64.0);
  p.setExpectedSolves(1 + bytes.below(2) * 1000);
  p.setFactorPrecision(iluk::Precision(bytes.below(2))).setDroptol(bytes.below(2) / 8.0);
  p.setFillfactor(1 + bytes.below(12));

  std::vector<int> starts{0}, indices;
  for (int line = 0; line < size; ++line) {
    // A line may repeat the one before, in place or moved along the diagonal, so that every kernel is reached.
    const int kind = line > 0 ? bytes.below(4) : 0;
    for (int entry = kind < 2 ? starts.back() : starts[std::size_t(line - 1)]; entry < starts.back(); ++entry) {
      indices.push_back((indices[std::size_t(entry)] + kind - 2) % size);
    }
    for (int count = kind < 2 ? bytes.below(8) : 0; count > 0; --count) {
      const int byte = bytes.below(256);
      indices.push_back(byte == 255 ? -1 : byte == 254 ? size : (line + byte) % size);
    }
    starts.push_back(int(indices.size()));
  }
  if (size > 1 && bytes.below(64) == 63) starts[1] = bytes.below(256) - 9;

  std::vector<double> values(indices.size());
  for (int round = 0; round < 2; ++round) {
    for (double& value : values) value = bytes.value();
    p.factorize(Eigen::Map<const Eigen::SparseMatrix<double, Order>>(size, size, starts.back(), starts.data(),
                                                                     indices.data(), values.data()));
    const Eigen::MatrixXd b = Eigen::MatrixXd::Ones(size, 9), x = p.solve(b);
    if (p.info() == Eigen::Success) {
      require(p.matrixL().coeffs().allFinite() && p.rowScaling().allFinite() && p.colScaling().allFinite());
      require(p.matrixU().coeffs().allFinite());
    } else {
      require(x == b && p.report().row < size && !p.report().message().empty());
    }
  }
}

/// Random patterns never earn a correction. This is diffusion on a grid, with nodes, in some form, and then spoilt.
std::vector<Eigen::Triplet<double>> gridEntries(Bytes& bytes, int side, int unknowns) {
  const int size = side * side * unknowns, form = bytes.below(4), period = 2 + bytes.below(5);
  const double unit = std::pow(10.0, bytes.below(41) - 20), contrast = std::pow(10.0, bytes.below(12));
  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](int row, int col, double value) {
    const auto scale = [&](int line, int bit) { return (form & bit) != 0 && line % period == 0 ? unit : 1; };
    entries.emplace_back(row, col, scale(row, 1) * scale(col, 2) * value);
  };
  const auto connect = [&](int one, int other, double weight) {
    for (const int i : {one, other}) {
      for (const int j : {one, other}) add(i, j, i == j ? weight : -weight);
    }
  };
  for (int row = 0; row < size; ++row) {
    const double weight = row / 7 % period == 0 ? contrast : 1;
    for (const int other : {row + unknowns, row + side * unknowns}) {
      if (other < size) connect(row, other, weight);
    }
  }
  add(0, 0, bytes.below(2));
  // Entries that add nothing, mostly without a mirror image: a pair that cancels, or a zero.
  for (int count = bytes.below(4); count > 0; --count) {
    const int row = bytes.position(size), col = bytes.position(size);
    const double value = bytes.below(2);
    add(row, col, value);
    if (value != 0) add(row, col, -value);
  }
  if (bytes.below(4) == 3) {
    const int hub = bytes.position(size), stride = 1 + bytes.below(16);
    for (int spoke = 0; spoke < size; spoke += stride) {
      if (spoke != hub) connect(hub, spoke, 1);
    }
  }
  // These come last, so that a short input leaves the values symmetric.
  for (int count = bytes.below(4); count > 0; --count) {
    const int row = bytes.below(256) % size, col = bytes.below(256) % size;
    add(row, col, bytes.value());
  }
  return entries;
}

/// As an assembler leaves them: unsorted, and with repeats. No line is empty.
class Unassembled {
 public:
  Unassembled(std::vector<Eigen::Triplet<double>> entries, int size) : m_size(size), m_starts(std::size_t(size) + 1) {
    std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.row() < b.row(); });
    for (const auto& entry : entries) {
      m_indices.push_back(entry.col());
      m_values.push_back(entry.value());
      m_starts[std::size_t(entry.row()) + 1] = int(m_indices.size());
    }
  }

  template <int Order>
  Eigen::Map<const Eigen::SparseMatrix<double, Order>> map() const {
    return {m_size, m_size, m_starts.back(), m_starts.data(), m_indices.data(), m_values.data()};
  }

 private:
  int m_size;
  std::vector<int> m_starts;
  std::vector<int> m_indices;
  std::vector<double> m_values;
};

/// Random arrays are too small for the search, and never symmetric enough for fill by size to take one triangle.
template <int Order>
void exerciseOnGrid(iluk::IncompleteLUK<double> p, Bytes bytes) {
  const int side = 9 + bytes.below(32), unknowns = 1 + bytes.below(2), size = side * side * unknowns;
  p.setExpectedSolves(1 + bytes.below(2) * 1000);
  if (bytes.below(2) == 1) p.setFillThreshold(0.01);
  if (bytes.below(2) == 1) p.setLevel(3).setOrdering(iluk::Ordering(bytes.below(4)));
  p.compute(Unassembled(gridEntries(bytes, side, unknowns), size).map<Order>());
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(size), x = p.solve(b);
  require(p.info() == Eigen::Success ? p.matrixU().coeffs().allFinite() : x == b);
}

/// The next matrix of a run: the same one, one that has drifted or has a spoilt entry, or one on another grid.
void changeSystem(Bytes& bytes, int& side, std::vector<Eigen::Triplet<double>>& entries) {
  switch (bytes.below(8)) {
    case 1:
    case 2: {
      const double growth = 1 + std::ldexp(1.0, -bytes.below(16));
      for (auto& entry : entries) {
        if (entry.row() == entry.col()) entry = {entry.row(), entry.col(), growth * entry.value()};
      }
      break;
    }
    case 3: {
      auto& entry = entries[std::size_t(bytes.position(int(entries.size())))];
      entry = {entry.row(), entry.col(), bytes.value()};
      break;
    }
    case 4:
      side += bytes.below(2);
      entries = gridEntries(bytes, side, 1);
      break;
    default: break;
  }
}

/// A run under `setReuse`, in which the matrices, the calls, the settings and the number of solves all change.
template <class Preconditioner, int Order>
void exerciseRun(Preconditioner p, Bytes bytes) {
  // A move to another method needs several matrices as evidence.
  constexpr int matrices = 12;
  int side = 3 + bytes.below(16);
  if (bytes.below(4) == 3) p.setLevel(bytes.below(3));
  std::vector<Eigen::Triplet<double>> entries = gridEntries(bytes, side, 1);
  Eigen::Index lastAge = -1;
  for (int round = 0; round < matrices; ++round) {
    changeSystem(bytes, side, entries);
    const int size = side * side;
    const Unassembled matrix(entries, size);
    const bool reuses = bytes.below(16) != 15;
    p.setReuse(reuses);
    if (bytes.below(16) == 15) p.setRelaxation(bytes.below(3) / 2.0);
    if (bytes.below(8) == 7) p.analyzePattern(matrix.map<Order>());
    if (bytes.below(2) == 0) {
      p.compute(matrix.map<Order>());
    } else {
      p.factorize(matrix.map<Order>());
    }

    const Eigen::Index age = p.report().age;
    require(age == 0 || (reuses && age == lastAge + 1));
    lastAge = p.info() == Eigen::Success ? age : -1;
    // The solves are counted, and steer what becomes of the factor.
    const Eigen::MatrixXd b = Eigen::MatrixXd::Ones(size, 1 << bytes.below(6)), x = p.solve(b);
    require(p.info() == Eigen::Success ? p.rows() == size && p.matrixU().coeffs().allFinite() : x == b);
    require(!p.explain().empty());
  }
}

template <class Factor>
void exerciseCorrected(Bytes bytes) {
  const int side = 12 + bytes.below(20), unknowns = 1 + bytes.below(3), size = side * side * unknowns;
  iluk::Multilevel<Factor> p;
  p.factor().setExpectedSolves(1 + bytes.below(2) * 1000).setReuse(bytes.below(2) == 1).setFillfactor(1);
  Eigen::MatrixXd modes(size - bytes.below(32) / 31, bytes.below(4));
  for (Eigen::Index col = 0; col < modes.cols(); ++col) {
    modes.col(col).setConstant(bytes.value());
    modes.col(col).head(bytes.below(100)).setConstant(bytes.value());
  }
  p.setNearNullSpace(modes);
  for (int round = 0; round < 2; ++round) {
    p.factorize(Unassembled(gridEntries(bytes, side, unknowns), size).map<Eigen::RowMajor>());
    const Eigen::VectorXd b = Eigen::VectorXd::Ones(size), x = p.solve(b);
    require(p.info() == Eigen::Success ? p.factor().matrixU().coeffs().allFinite() : x == b && p.levels() == 1);
    require(!p.explain().empty());
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Bytes bytes{data, data + size};
  iluk::IncompleteLUK<double> lu;
  lu.setMatching(iluk::Matching(bytes.below(3)));
  if (const int policy = bytes.below(4); policy > 0) lu.setPivotPolicy(iluk::PivotPolicy(policy - 1));
  switch (bytes.below(10)) {
    case 0: exercise<iluk::IncompleteLUK<double>, Eigen::RowMajor>(lu, bytes); break;
    case 1: exercise<iluk::IncompleteLUK<double>, Eigen::ColMajor>(lu, bytes); break;
    case 2: exerciseCorrected<iluk::IncompleteLUK<double>>(bytes); break;
    case 3: exerciseCorrected<iluk::IncompleteCholeskyK<double>>(bytes); break;
    case 4: exerciseOnGrid<Eigen::RowMajor>(lu, bytes); break;
    case 5: exerciseOnGrid<Eigen::ColMajor>(lu, bytes); break;
    case 6: exerciseRun<iluk::IncompleteLUK<double>, Eigen::RowMajor>(lu, bytes); break;
    case 7: exerciseRun<iluk::IncompleteLUK<double>, Eigen::ColMajor>(lu, bytes); break;
    case 8: exerciseRun<iluk::IncompleteCholeskyK<double>, Eigen::RowMajor>({}, bytes); break;
    default: exercise<iluk::IncompleteCholeskyK<double>, Eigen::RowMajor>({}, bytes);
  }
  return 0;
}
