// Makes threads share a core, as a container's quota or a busy neighbour would.
#pragma once

#include <functional>

namespace bench {

/// Runs `work` with all of this process's threads on one core, and then frees them again. Returns false, having run
/// nothing, on a system other than Linux.
bool onOneCore(const std::function<void()>& work);

}  // namespace bench
