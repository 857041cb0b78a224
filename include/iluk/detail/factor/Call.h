// The three calls by which a preconditioner is given a matrix.
#pragma once

namespace iluk::detail {

enum class Call { Analyze, Factorize, Compute };

}  // namespace iluk::detail
