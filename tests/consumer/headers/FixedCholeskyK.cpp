#include <iluk/FixedCholeskyK.h>

#include "Solves.h"

int main() { return solveWith<iluk::FixedCholeskyK<double>>(); }
