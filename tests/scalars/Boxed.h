// The least that Eigen asks of a scalar. It owns memory, and has no `std::numeric_limits` and no conversion to double.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <memory>

namespace boxed {

class Number {
 public:
  Number(double value = 0) : m_value(std::make_shared<double>(value)) {}  // NOLINT: Eigen converts literals.
  double get() const { return *m_value; }

  friend Number operator+(const Number& a, const Number& b) { return a.get() + b.get(); }
  friend Number operator-(const Number& a, const Number& b) { return a.get() - b.get(); }
  friend Number operator*(const Number& a, const Number& b) { return a.get() * b.get(); }
  friend Number operator/(const Number& a, const Number& b) { return a.get() / b.get(); }
  Number operator-() const { return -get(); }
  Number& operator+=(const Number& other) {
    *this = *this + other;
    return *this;
  }
  Number& operator-=(const Number& other) {
    *this = *this - other;
    return *this;
  }
  Number& operator*=(const Number& other) {
    *this = *this * other;
    return *this;
  }
  Number& operator/=(const Number& other) {
    *this = *this / other;
    return *this;
  }

  friend bool operator==(const Number& a, const Number& b) { return a.get() == b.get(); }
  friend bool operator!=(const Number& a, const Number& b) { return a.get() != b.get(); }
  friend bool operator<(const Number& a, const Number& b) { return a.get() < b.get(); }
  friend bool operator>(const Number& a, const Number& b) { return a.get() > b.get(); }
  friend bool operator<=(const Number& a, const Number& b) { return a.get() <= b.get(); }
  friend bool operator>=(const Number& a, const Number& b) { return a.get() >= b.get(); }

  friend Number abs(const Number& a) { return std::abs(a.get()); }
  friend Number sqrt(const Number& a) { return std::sqrt(a.get()); }

 private:
  std::shared_ptr<const double> m_value;
};

}  // namespace boxed

template <>
struct Eigen::NumTraits<boxed::Number> : NumTraits<double> {
  using Real = boxed::Number;
  using NonInteger = boxed::Number;
  using Literal = boxed::Number;
  using Nested = boxed::Number;
  enum { RequireInitialization = 1 };
};
