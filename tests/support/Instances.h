// The classes that Instances.cpp compiles once, for the tests and for the examples that are built with them.
#pragma once

#include <iluk/FixedCholeskyK.h>
#include <iluk/FixedLUK.h>
#include <iluk/Multilevel.h>

#include <complex>

extern template class iluk::FixedLUK<double>;
extern template class iluk::FixedCholeskyK<double>;
extern template class iluk::IncompleteLUK<double>;
extern template class iluk::IncompleteCholeskyK<double>;
extern template class iluk::IncompleteLUK<std::complex<double>>;
extern template class iluk::IncompleteCholeskyK<std::complex<double>>;
extern template class iluk::Multilevel<iluk::IncompleteLUK<double>>;
extern template class iluk::Multilevel<iluk::IncompleteCholeskyK<double>>;
