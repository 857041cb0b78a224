#include <iluk/IncompleteLUK.h>

#include "Solves.h"

int main() { return solveWith<iluk::IncompleteLUK<double>>(); }
