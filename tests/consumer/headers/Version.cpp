#include <iluk/Version.h>

int main() { return ILUK_VERSION > 0 ? 0 : 1; }
