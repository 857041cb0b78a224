// The motions that cost an elastic body no energy.
#pragma once

#include <Eigen/Core>

/// `positions` has a column for each node, whose displacements are consecutive unknowns. The result has a column for
/// the shift along each axis, and one for the rotation in each pair of axes.
inline Eigen::MatrixXd rigidMotions(const Eigen::MatrixXd& positions) {
  const Eigen::Index dimensions = positions.rows();
  Eigen::MatrixXd motions = Eigen::MatrixXd::Zero(positions.size(), dimensions * (dimensions + 1) / 2);
  for (Eigen::Index node = 0; node < positions.cols(); ++node) {
    auto rows = motions.middleRows(node * dimensions, dimensions);
    Eigen::Index rotation = dimensions;
    for (Eigen::Index a = 0; a < dimensions; ++a) {
      rows(a, a) = 1;
      for (Eigen::Index b = 0; b < a; ++b, ++rotation) {
        rows(a, rotation) = positions(b, node);
        rows(b, rotation) = -positions(a, node);
      }
    }
  }
  return motions;
}
