// Recognises a sparsity pattern without keeping a copy of it.
#pragma once

#include <algorithm>
#include <cstring>

#include "MatrixView.h"

namespace iluk::detail {

/// Eight 64-bit hashes that take turns at the words of a sequence. Each step is one-to-one, so a change in a single
/// word always shows.
class Digest {
 public:
  static constexpr Index blockBytes = 64;

  /// Splitting a sequence changes its digest unless all parts but the last are whole blocks.
  template <class T>
  void add(const T* values, Index count) {
    addBytes(reinterpret_cast<const unsigned char*>(values), count * Count{sizeof(T)});
  }

  bool operator==(const Digest& other) const { return std::equal(m_lanes, std::end(m_lanes), other.m_lanes); }

 private:
  ILUK_DETAIL_NOINLINE void addBytes(const unsigned char* bytes, Count count) {
    Digest local = *this;  // The compiler must assume that `bytes` points into `*this`.
    for (; count >= blockBytes; count -= blockBytes, bytes += blockBytes) local.addBlock(bytes);
    if (count > 0) {
      unsigned char padded[blockBytes] = {};
      std::memcpy(padded, bytes, static_cast<std::size_t>(count));
      local.addBlock(padded);
    }
    *this = local;
  }

  ILUK_DETAIL_INLINE void addBlock(const unsigned char* bytes) {
    prefetch(bytes, prefetchBytes);
    ILUK_DETAIL_UNROLL
    for (std::uint64_t& lane : m_lanes) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes, sizeof word);
      bytes += sizeof word;
      lane = (lane ^ word) * 0x9e3779b97f4a7c15U;
      lane ^= lane >> 32;
    }
  }

  std::uint64_t m_lanes[8] = {1, 2, 3, 4, 5, 6, 7, 8};
};

struct Fingerprint {
  Index rows = -1;
  Index cols = -1;
  std::size_t indexBytes = 0;
  bool isRowMajor = true;
  Digest starts;
  Digest indices;

  bool operator==(const Fingerprint& other) const {
    return rows == other.rows && cols == other.cols && indexBytes == other.indexBytes &&
           isRowMajor == other.isRowMajor && starts == other.starts && indices == other.indices;
  }
};

/// Feeds a digest one index at a time, with the result of feeding it all at once.
template <class T>
class DigestStream {
 public:
  explicit DigestStream(Digest& digest) : m_digest(digest) {}
  DigestStream(const DigestStream&) = delete;
  DigestStream& operator=(const DigestStream&) = delete;
  ~DigestStream() { m_digest.add(m_pending, m_count); }

  void add(Index value) {
    m_pending[m_count++] = T(value);
    if (m_count == capacity) m_digest.add(m_pending, std::exchange(m_count, 0));
  }

 private:
  static constexpr Index capacity = 4 * Digest::blockBytes;
  Digest& m_digest;
  T m_pending[capacity] = {};
  Index m_count = 0;
};

/// Compressing a matrix does not change its fingerprint. The matrix need not have been checked.
template <class Scalar, class IndexType, bool IsRowMajor, int Part>
Fingerprint fingerprintOf(const MatrixView<Scalar, IndexType, IsRowMajor, Part>& matrix) {
  Fingerprint print{matrix.rows, matrix.cols, sizeof(IndexType), IsRowMajor, {}, {}};
  const Index size = matrix.rows;
  if (size != matrix.cols || size == 0) return print;
  if (matrix.counts == nullptr && matrix.begin(0) == 0) {
    print.starts.add(matrix.starts + 1, size);
    print.indices.add(matrix.indices, matrix.begin(size));
  } else {
    DigestStream<IndexType> starts(print.starts), indices(print.indices);
    Index total = 0;
    for (Index line = 0; line < size; ++line) {
      const Index begin = matrix.begin(line), end = matrix.end(line);
      if (begin < 0 || end < begin || end > matrix.begin(size)) break;
      for (Index position = begin; position < end; ++position) indices.add(matrix.indices[position]);
      starts.add(total += end - begin);
    }
  }
  return print;
}

/// Whether each stored entry has a mirror image with the same value, by a hash of both.
template <class View>
ILUK_DETAIL_NOINLINE bool equalsItsTranspose(const View& matrix) {
  using Scalar = typename View::Scalar;
  // Wider types have padding, or bits that the hash would not see.
  if constexpr (sizeof(RealOf<Scalar>) > sizeof(std::uint64_t)) return false;
  std::uint64_t balance = 0;
  for (Index line = 0; line < matrix.rows; ++line) {
    matrix.forEachInLine(line, [&](Index row, Index col, Index position) {
      std::uint64_t bits[2] = {};
      std::memcpy(bits, matrix.values + position, std::min(sizeof bits, sizeof(Scalar)));
      const std::uint64_t pair = scrambled(std::uint64_t(std::min(row, col)) << 32 ^ std::uint64_t(std::max(row, col)));
      const std::uint64_t hash = scrambled(scrambled(bits[0] ^ pair) ^ bits[1]);
      balance += row < col ? hash : row > col ? 0 - hash : 0;
    });
  }
  return balance == 0;
}

/// Of the positions of the stored zeros.
template <class View>
ILUK_DETAIL_COLD Digest digestOfZeros(const View& matrix) {
  Digest digest;
  matrix.forEachEntry([&](Index row, Index col, const auto& value) {
    const Index position[] = {row, col};
    if (value == typename View::Scalar(0)) digest.add(position, 2);
  });
  return digest;
}

}  // namespace iluk::detail
