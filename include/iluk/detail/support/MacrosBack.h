// Ends what MacrosAside.h began.
#pragma pop_macro("min")
#pragma pop_macro("max")
#pragma pop_macro("Status")
