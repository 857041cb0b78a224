// Sets aside other people's macros whose names the library needs, until MacrosBack.h. Each public header includes both,
// so neither has a guard.
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("Status")
#undef min
#undef max
#undef Status
