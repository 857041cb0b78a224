// All that a simulation sees of the benchmark: it declares its linear systems, and hands over matrices and right-hand
// sides. Which solver serves them, and with what habit, is the suite's business.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace sim {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Vector = Eigen::VectorXd;
using Triplets = std::vector<Eigen::Triplet<double>>;

inline constexpr double pi = 3.14159265358979323846;

/// A definite system gets conjugate gradients, with both triangles stored; a general one gets BiCGSTAB.
enum class Kind { Definite, General };
/// A warm solve starts from the `x` that it is given; a cold one from zero.
enum class Start { Cold, Warm };

/// A sequence of linear systems that one solver object serves.
class System {
 public:
  virtual ~System() = default;
  /// The matrix has changed. It must be compressed, and stay as it is until its last solve.
  virtual void setMatrix(const Matrix& A) = 0;
  virtual void solve(const Vector& b, Vector& x) = 0;
};

class Run {
 public:
  Run(std::uint64_t seed, double size) : m_engine(seed), m_size(size) {}
  virtual ~Run() = default;

  /// `tolerance` is Eigen's: on |b - A x| / |b|.
  virtual System& declare(const std::string& name, Kind kind, double tolerance, Start start) = 0;

  /// The side of a grid that has the run's size times the usual cells.
  int side(int usual, int dimensions) const { return int(std::lround(usual * std::pow(m_size, 1.0 / dimensions))); }

  /// Numbers drawn from the run's seed, the same with every standard library.
  double uniform(double low, double high) { return low + (high - low) * double(m_engine() >> 11) * 0x1p-53; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform(0, 1)));
    return radius * std::cos(uniform(0, 2 * pi));
  }

 private:
  std::mt19937_64 m_engine;
  double m_size;
};

/// Each runs to the end, and returns a physical checksum of the end state.
using Simulation = double (*)(Run&);
double cavity(Run& run);
double cloth(Run& run);
double seepage(Run& run);
double sloshing(Run& run);
double smoke2d(Run& run);
double transport(Run& run);

inline void assemble(Matrix& A, int rows, const Triplets& entries) {
  A.resize(rows, rows);
  A.setFromTriplets(entries.begin(), entries.end());
}

/// Adds a conductance between two unknowns.
inline void connect(Triplets& entries, int p, int q, double conductance) {
  entries.emplace_back(p, p, conductance);
  entries.emplace_back(q, q, conductance);
  entries.emplace_back(p, q, -conductance);
  entries.emplace_back(q, p, -conductance);
}

}  // namespace sim
