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
  /// It makes no difference how a sequence is split among the calls.
  template <class T>
  void add(const T* values, Index count) {
    addBytes(reinterpret_cast<const unsigned char*>(values), count * Count{sizeof(T)});
  }

  bool operator==(const Digest& other) const { return std::memcmp(this, &other, sizeof(Digest)) == 0; }

 private:
  static constexpr Count blockBytes = 64;

  ILUK_DETAIL_NOINLINE void addBytes(const unsigned char* bytes, Count count) {
    while (count > 0) {
      if (m_filled == 0 && count >= blockBytes) {
        Digest local = *this;  // The compiler must assume that `bytes` points into `*this`.
        for (; count >= blockBytes; count -= blockBytes, bytes += blockBytes) local.addBlock(bytes);
        *this = local;
      }
      const Count part = std::min(count, blockBytes - m_filled);
      std::memcpy(m_pending + m_filled, bytes, std::size_t(part));
      bytes += part;
      count -= part;
      m_filled = (m_filled + part) % blockBytes;
      if (m_filled > 0 || part == 0) return;
      addBlock(m_pending);
      std::memset(m_pending, 0, sizeof m_pending);
    }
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
  unsigned char m_pending[blockBytes] = {};  ///< The start of the next block, and then zeros.
  Count m_filled = 0;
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
    IndexType total = 0;
    for (Index line = 0; line < size; ++line) {
      const Index begin = matrix.begin(line), end = matrix.end(line);
      if (begin < 0 || end < begin || end > matrix.begin(size)) break;
      print.indices.add(matrix.indices + begin, end - begin);
      total = IndexType(Count{total} + end - begin);
      print.starts.add(&total, 1);
    }
  }
  return print;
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
