// How a stage ended.
#pragma once

#include "Config.h"
#include "Status.h"

namespace iluk::detail {

struct Outcome {
  Status status = Status::Success;
  Index row = -1;  ///< In the numbering of the stage's input.

  bool failed() const { return status != Status::Success; }
};

/// Whether the fault lies in the matrix's values, so that no other plan can mend it.
inline bool blamesMatrix(Status status) { return status == Status::NonFiniteEntry || status == Status::ZeroRow; }

inline Eigen::ComputationInfo computationInfo(Status status) {
  if (status >= Status::NonFiniteEntry) return Eigen::NumericalIssue;
  return status >= Status::NotComputed ? Eigen::InvalidInput : Eigen::Success;
}

}  // namespace iluk::detail
