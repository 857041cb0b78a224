// The library's version. CMake reads it from here.
#pragma once

#define ILUK_VERSION_MAJOR 0
#define ILUK_VERSION_MINOR 5
#define ILUK_VERSION_PATCH 0

/// One number for comparisons: 1.2.3 is 10203.
#define ILUK_VERSION (ILUK_VERSION_MAJOR * 10000 + ILUK_VERSION_MINOR * 100 + ILUK_VERSION_PATCH)
