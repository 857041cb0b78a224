// Ends what MacrosAside.h began.
#pragma pop_macro("min")
#pragma pop_macro("max")
#pragma pop_macro("Status")

#if defined(__NVCC_DIAG_PRAGMA_SUPPORT__)
#pragma nv_diagnostic pop
#endif
