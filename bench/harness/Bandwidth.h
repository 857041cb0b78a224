// The speed of memory, which bounds an apply.
#pragma once

#include <benchmark/benchmark.h>

#include <Eigen/Core>

namespace bench {

inline void readThrough(const Eigen::Ref<const Eigen::VectorXd>& values) {
  // Many sums keep up with memory, where one would wait for its own additions.
  Eigen::Matrix<double, 16, 1> sums = decltype(sums)::Zero();
  for (Eigen::Index i = 0; i + sums.size() <= values.size(); i += sums.size()) sums += values.segment<16>(i);
  benchmark::DoNotOptimize(sums.sum());
}

}  // namespace bench
