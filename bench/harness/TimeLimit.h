// Solves that take seconds. No `compute` can be interrupted, so each runs in a child process that ends at its limit.
#pragma once

#include <functional>
#include <string>

#include "peers/Solvers.h"

namespace bench {

inline constexpr int secondsForALargeSystem = 20;

/// A solve that passes the limit is not solved, and has the limit as its time. One that crashes or throws is a
/// std::runtime_error.
Outcome withinSeconds(double limit, const std::function<Outcome()>& solve);

/// Within `secondsForALargeSystem`, and only once for each key, so that rows and tables can share a result.
const Outcome& solvedOnce(const std::string& key, const std::function<Outcome()>& solve);

}  // namespace bench
