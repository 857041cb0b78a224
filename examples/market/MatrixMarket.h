// Matrix Market files for the examples, tests and benchmarks. No part of the library.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <complex>
#include <filesystem>
#include <string_view>
#include <variant>

#include "market/Error.h"
#include "market/Limits.h"

namespace market {

template <class Scalar>
using Sparse = Eigen::SparseMatrix<Scalar, Eigen::RowMajor>;

/// Complex for a complex file; real for a real, integer or pattern file, whose entries count as 1.
using AnyMatrix = std::variant<Sparse<double>, Sparse<std::complex<double>>>;

/// The full matrix, compressed and sorted: a stored triangle is mirrored and repeated entries are summed.
/// Zeros of a coordinate file stay in the pattern; zeros of an array file are left out. Throws Error.
AnyMatrix read(const std::filesystem::path& path);

/// As read, for a file's contents. `name` stands for the file in messages.
AnyMatrix parse(std::string_view bytes, std::string_view name);

/// Writes the array form, with the fewest digits that read back as the same values.
/// Throws Error if the file cannot be written whole, or if a value is infinite or NaN, which read would refuse.
void write(const std::filesystem::path& path, const Eigen::MatrixXd& matrix);
void write(const std::filesystem::path& path, const Eigen::MatrixXcd& matrix);

}  // namespace market
