add_library(iluk_market STATIC Assembly.cpp Encoding.cpp Entries.cpp Header.cpp Lines.cpp Numbers.cpp Read.cpp Write.cpp)
target_include_directories(iluk_market PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(iluk_market PUBLIC Eigen3::Eigen)
target_compile_features(iluk_market PUBLIC cxx_std_17)
