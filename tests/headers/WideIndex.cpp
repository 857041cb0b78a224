// A StorageIndex of 64 bits beside an Eigen::Index of 32, as on WebAssembly and 32-bit ARM. See the script `warnings`.
// Eigen 3.4 compiles such a matrix, but cannot allocate one.
#include <cstdint>

#include "Uses.h"

namespace instances {

template std::string useBoth(Sparse<double, Eigen::RowMajor, std::int64_t>&, Dense<double>&);
template void useAsPreconditioner(iluk::Multilevel<iluk::IncompleteLUK<double>>&,
                                  Sparse<double, Eigen::ColMajor, std::int64_t>&, Dense<double>&);

}  // namespace instances
