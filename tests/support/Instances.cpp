// The library's tests compile these once, as a large program would.
#include <iluk/IncompleteCholeskyK.h>
#include <iluk/IncompleteLUK.h>

template class iluk::IncompleteLUK<double>;
template class iluk::IncompleteCholeskyK<double>;
template class iluk::IncompleteLUK<std::complex<double>>;
template class iluk::IncompleteCholeskyK<std::complex<double>>;
