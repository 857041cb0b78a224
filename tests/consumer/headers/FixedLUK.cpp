#include <iluk/FixedLUK.h>

#include "Solves.h"

int main() { return solveWith<iluk::FixedLUK<double>>(); }
