// An SVG picture of a factor's pattern, coloured by the level at which each entry arises.
#pragma once

#include <iluk/Options.h>

#include <Eigen/SparseCore>
#include <string>

namespace solver {

/// Draws ILU(`level`) of the pattern of `matrix`, in the order given and before any dropping; or only the entries of
/// `sizedFactor`, unless that is empty. A large matrix is binned, and each cell takes the level of most of its entries,
/// so that the picture's size is bounded.
std::string drawPattern(Eigen::SparseMatrix<double, Eigen::RowMajor> matrix, int level, iluk::LevelRule rule,
                        const Eigen::SparseMatrix<double, Eigen::RowMajor>& sizedFactor);

}  // namespace solver
