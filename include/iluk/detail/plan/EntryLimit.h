// How many entries a factor may have, and which limit says so.
#pragma once

#include <algorithm>
#include <limits>

#include "../support/Outcome.h"
#include "../support/System.h"
#include "Settings.h"

namespace iluk::detail {

struct EntryLimit {
  Index entries = 0;
  Status whenPassed = Status::FillCapExceeded;
};

/// `mostIndexed` is the greatest value of the user's index type.
ILUK_DETAIL_COLD inline EntryLimit entryLimit(const Settings& settings, Index rows, Index entries, Index mostIndexed,
                                              std::size_t scalarBytes) {
  double cap = double(settings.fillfactorInUse()) * double(entries) + double(rows);
  // The default cap of an explicit level guards the memory, so it is no more than the process may have.
  if (!settings.automatic() && !settings.fillfactor.isSet)
    cap = std::min(cap, addressSpaceLimit() / double(scalarBytes));
  const Count most = std::min<Count>(mostIndexed, std::numeric_limits<std::ptrdiff_t>::max() / Count(scalarBytes));
  if (cap >= double(most)) return {Index(most), Status::IndexOverflow};
  return {Index(cap), Status::FillCapExceeded};
}

}  // namespace iluk::detail
