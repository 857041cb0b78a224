// Instantiates the public classes for every usual scalar and index, to show their warnings. It is never run.
#include <complex>
#include <cstdint>

#include "Uses.h"

namespace instances {

using ComplexFloat = std::complex<float>;
using ComplexDouble = std::complex<double>;

// Single precision, where most conversions are, meets both storage orders and both the narrowest and the widest index.
template std::string useBoth(Sparse<float, Eigen::RowMajor, std::int16_t>&, Dense<float>&);
template std::string useBoth(Sparse<double, Eigen::ColMajor, std::int32_t>&, Dense<double>&);
template std::string useBoth(Sparse<long double, Eigen::RowMajor, std::int64_t>&, Dense<long double>&);
template std::string useBoth(Sparse<ComplexFloat, Eigen::ColMajor, std::int64_t>&, Dense<ComplexFloat>&);
template std::string useBoth(Sparse<ComplexDouble, Eigen::ColMajor, std::int16_t>&, Dense<ComplexDouble>&);
template std::string useFixed(Sparse<float, Eigen::RowMajor, std::int16_t>&, Dense<float>&);

}  // namespace instances
