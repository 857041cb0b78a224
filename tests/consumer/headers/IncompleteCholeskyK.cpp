#include <iluk/IncompleteCholeskyK.h>

#include "Solves.h"

int main() { return solveWith<iluk::IncompleteCholeskyK<double>>(); }
