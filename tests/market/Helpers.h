#pragma once

#include <complex>
#include <string>
#include <string_view>
#include <variant>

#include "market/MatrixMarket.h"

namespace market::test {

using Complex = std::complex<double>;

inline std::string banner(const std::string& form) { return "%%MatrixMarket matrix " + form + '\n'; }

template <class Scalar = double>
Sparse<Scalar> parseAs(std::string_view bytes) {
  return std::get<Sparse<Scalar>>(parse(bytes, "a.mtx"));
}

/// Exact equality. Eigen's operator== leaves the sizes to an assertion.
template <class Scalar>
bool equals(const Sparse<Scalar>& actual, const Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>& expected) {
  return actual.rows() == expected.rows() && actual.cols() == expected.cols() && actual.toDense() == expected;
}

template <class Action>
std::string errorOf(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline std::string parseError(std::string_view bytes) {
  return errorOf([&] { parse(bytes, "a.mtx"); });
}

}  // namespace market::test
