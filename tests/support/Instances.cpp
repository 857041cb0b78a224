// The library's tests compile these once, as a large program would.
#include <iluk/FixedCholeskyK.h>
#include <iluk/FixedLUK.h>
#include <iluk/Multilevel.h>

#include <Eigen/IterativeLinearSolvers>

#include "problems/Solve.h"

template class iluk::FixedLUK<double>;
template class iluk::FixedCholeskyK<double>;
template class iluk::IncompleteLUK<double>;
template class iluk::IncompleteCholeskyK<double>;
template class iluk::IncompleteLUK<std::complex<double>>;
template class iluk::IncompleteCholeskyK<std::complex<double>>;
template class iluk::Multilevel<iluk::IncompleteLUK<double>>;
template class iluk::Multilevel<iluk::IncompleteCholeskyK<double>>;

namespace problems {
template Solved<double> solve(Eigen::BiCGSTAB<Matrix, iluk::IncompleteLUK<double>>&, const Matrix&,
                              const Vector<double>&);
template Solved<double> solve(
    Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper, iluk::IncompleteCholeskyK<double>>&, const Matrix&,
    const Vector<double>&);
}  // namespace problems
