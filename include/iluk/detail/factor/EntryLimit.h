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

/// What the limits depend on: the size of the matrix, and those of the types.
struct Dimensions {
  Index rows = 0;
  Index entries = 0;
  Index greatestIndex = 0;  ///< That `StorageIndex` can hold.
  std::size_t scalarBytes = 0;
  std::size_t indexBytes = 0;

  double capAt(double fillfactor) const { return fillfactor * double(entries) + double(rows); }

  /// The cap, or what the types allow if that is less.
  EntryLimit limitAt(double cap) const {
    const Count addressable = std::numeric_limits<std::ptrdiff_t>::max() / Count(scalarBytes);
    const Count most = std::min<Count>(greatestIndex, addressable);
    if (cap >= double(most)) return {Index(most), Status::IndexOverflow};
    return {Index(cap), Status::FillCapExceeded};
  }
};

/// The limit at an explicit level.
ILUK_DETAIL_COLD inline EntryLimit explicitLimit(const Settings& settings, const Dimensions& dimensions) {
  // The default only stops a slip from taking all memory, so it is no more than the process may have.
  constexpr double defaultFillfactor = 1000;
  if (settings.fillfactor.isSet) return dimensions.limitAt(dimensions.capAt(settings.fillfactor.value));
  const double room = addressSpaceLimit() / double(dimensions.scalarBytes);
  return dimensions.limitAt(std::min(dimensions.capAt(defaultFillfactor), room));
}

}  // namespace iluk::detail
