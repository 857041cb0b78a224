// A libFuzzer harness: any bytes give a well-formed matrix or a readable market::Error. From the project's root:
//
//   clang++ -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iexamples
//       $(pkg-config --cflags eigen3) examples/market/*.cpp tests/market/Fuzz.cpp -o fuzz
//   ./fuzz -max_total_time=180 FOLDER_OF_SMALL_MTX_FILES
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "market/Encoding.h"
#include "market/Header.h"
#include "market/MatrixMarket.h"

namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

template <class Scalar>
void checkMatrix(const market::Sparse<Scalar>& matrix, const market::detail::Header& header) {
  require(matrix.isCompressed() && matrix.rows() == header.rows && matrix.cols() == header.columns);
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    Eigen::Index previousColumn = -1;
    for (typename market::Sparse<Scalar>::InnerIterator entry(matrix, row); entry; ++entry) {
      require(entry.col() > previousColumn && entry.col() < matrix.cols());
      require(Eigen::numext::isfinite(entry.value()));
      if (header.symmetry != market::detail::Symmetry::General) {
        require(std::abs(matrix.coeff(entry.col(), row)) == std::abs(entry.value()));
      }
      previousColumn = entry.col();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    std::string storage;
    market::detail::Lines lines(market::detail::decode(bytes, "fuzz", storage), "fuzz");
    const market::detail::Header header = market::detail::readHeader(lines);
    if (header.rows > 10'000) return 0;  // Millions of empty rows are valid, and would only slow the search.
    std::visit([&](const auto& matrix) { checkMatrix(matrix, header); }, market::parse(bytes, "fuzz"));
  } catch (const market::Error& error) {
    const std::string_view message = error.what();
    require(message.size() < 400 && message.substr(0, 5) == "fuzz:" && message[5] >= '1' && message[5] <= '9');
    require(std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; }));
  }
  return 0;
}
