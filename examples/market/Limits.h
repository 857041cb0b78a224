// The largest sizes that a file's header may claim.
#pragma once

namespace market {

/// Rows or columns. Even an empty row takes four bytes, so this bounds what a tiny file can cost.
inline constexpr int maxDimension = 50'000'000;

/// Entries listed in the file. Twice as many, after mirroring, still fit Eigen's int indices.
inline constexpr int maxEntries = 1'000'000'000;

}  // namespace market
