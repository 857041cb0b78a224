// Sets aside other people's macros whose names the library needs, until MacrosBack.h. Each public header includes both,
// so neither has a guard.
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("Status")
#undef min
#undef max
#undef Status

// nvcc would warn of a pragma that is meant for the host's compiler, and of `long double` in code that no device runs.
#if defined(__NVCC_DIAG_PRAGMA_SUPPORT__)
#pragma nv_diagnostic push
#pragma nv_diag_suppress 1675, 20208
#endif
