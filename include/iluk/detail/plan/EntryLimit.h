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
  Index lean = entries;  ///< What is left of the limit once memory has run out. Only the default one gives way.
};

/// `mostIndexed` is the greatest value of the user's index type.
ILUK_DETAIL_COLD inline EntryLimit entryLimit(const Settings& settings, Index rows, Index entries, Index mostIndexed,
                                              std::size_t scalarBytes, std::size_t indexBytes) {
  // The complete factors of plane meshes and of shells need up to 30 times A. A machine has 256 MB to spare, and a
  // process an eighth of its address space, as the search and the solver need room too.
  constexpr double roomyFillfactor = 30, spareBytes = 256 << 20, spareShare = 1.0 / 8, bytesOfRow = 64;
  const auto capAt = [&](double fillfactor) { return fillfactor * double(entries) + double(rows); };
  double cap = capAt(settings.fillfactorInUse());
  const double lean = cap;
  if (!settings.fillfactor.isSet && !settings.automatic()) {
    // The default cap of an explicit level guards the memory, so it is no more than the process may have.
    cap = std::min(cap, addressSpaceLimit() / double(scalarBytes));
  } else if (!settings.fillfactor.isSet && double(rows) * double(rows) > cap) {
    const double room = std::min(spareBytes, spareShare * addressSpaceLimit()) - bytesOfRow * double(rows);
    cap = std::clamp(room / double(scalarBytes + indexBytes), cap, capAt(roomyFillfactor));
  }
  const Count most = std::min<Count>(mostIndexed, std::numeric_limits<std::ptrdiff_t>::max() / Count(scalarBytes));
  const auto within = [most](double limit) { return Index(limit >= double(most) ? most : Count(limit)); };
  return {within(cap), cap >= double(most) ? Status::IndexOverflow : Status::FillCapExceeded,
          within(std::min(lean, cap))};
}

}  // namespace iluk::detail
