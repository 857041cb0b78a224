// How a stage ended.
#pragma once

#include "../../Report.h"
#include "Config.h"

namespace iluk::detail {

struct Outcome {
  Status status = Status::Success;
  Index row = -1;  ///< In the numbering of the stage's input.

  bool failed() const { return status != Status::Success; }
};

}  // namespace iluk::detail
