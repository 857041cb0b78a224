// One solve with one preconditioner, by the method and options of the command line.
#pragma once

#include <string>

#include "Arguments.h"
#include "market/MatrixMarket.h"
#include "problems/Solve.h"

namespace solver {

template <class Scalar>
struct System {
  market::Sparse<Scalar> matrix;
  problems::Vector<Scalar> b;
  Eigen::VectorXi permutation;  ///< Empty unless the user gave one.
};

template <class Scalar>
struct Attempt {
  std::string name;
  problems::Solved<Scalar> solved;

  // Only for iluk's preconditioners:
  std::string report;
  std::string explanation;
  bool invalidInput = false;
  int level = 0;
  double fillRatio = 0;
  Eigen::PermutationMatrix<Eigen::Dynamic> rowPermutation, colPermutation;
  problems::Matrix sizedFactor;  ///< L + U, if its fill was chosen by size and is to be drawn.
};

// Each is compiled once for double and once for complex, in files of their own that build side by side.
template <class Scalar>
Attempt<Scalar> attemptWithIluk(const System<Scalar>& system, const Arguments& arguments, int level);
template <class Scalar>
Attempt<Scalar> attemptWithIlut(const System<Scalar>& system, const Arguments& arguments);

}  // namespace solver
