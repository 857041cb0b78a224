#include <iluk/Multilevel.h>

#include "Solves.h"

int main() { return solveWith<iluk::Multilevel<iluk::IncompleteLUK<double>>>(); }
