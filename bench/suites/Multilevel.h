// The suites of iluk::Multilevel, which are listed with the peers.
#pragma once

#include "harness/Suite.h"

namespace bench {

Suites multilevelSuites();

}  // namespace bench
