find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)
include(Catch)

add_compile_definitions(ILUK_DETAIL_ASSERTIONS)

add_library(test_support STATIC support/Samples.cpp)
target_include_directories(test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(test_support PUBLIC ILUK_CATCH2_MAJOR=${Catch2_VERSION_MAJOR})
target_link_libraries(test_support PUBLIC iluk::iluk iluk_market iluk_warnings Threads::Threads)
if(Catch2_VERSION_MAJOR GREATER_EQUAL 3)
  target_link_libraries(test_support PUBLIC Catch2::Catch2WithMain)
else()
  add_library(test_main STATIC support/CatchMain.cpp)
  target_compile_options(test_main PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O0>")
  target_link_libraries(test_main PUBLIC Catch2::Catch2)
  target_link_libraries(test_support PUBLIC test_main)
endif()

# Most of a test file's compile time goes to templates that the others need too, so files are compiled in groups.
function(add_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE test_support)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
  catch_discover_tests(${name} TEST_SPEC "~[matrices]" PROPERTIES TIMEOUT 600)
endfunction()

# Optimised under the sanitizers too, since the tests of large systems spend their time here.
add_library(test_instances OBJECT support/Instances.cpp)
target_compile_options(test_instances PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O1>")
target_compile_definitions(test_instances INTERFACE ILUK_TEST_INSTANCES)
target_link_libraries(test_instances PUBLIC test_support iluk_threads)

# The examples take these too, which saves most of their compile time. tests/consumer and examples/run build without.
if(TARGET example_support AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(example_support INTERFACE "SHELL:-include \"${CMAKE_CURRENT_SOURCE_DIR}/support/Instances.h\"")
  target_compile_definitions(example_support INTERFACE ILUK_DETAIL_ASSERTIONS)
  target_link_libraries(example_support INTERFACE $<TARGET_OBJECTS:test_instances> $<LINK_ONLY:iluk_threads>)
endif()

add_test_program(library_tests
  library/CollectionTest.cpp library/DropInTest.cpp library/FrozenTest.cpp
  library/TransformTest.cpp library/VariantsTest.cpp library/LevelTest.cpp library/InputTest.cpp
  library/LifecycleTest.cpp library/PivotTest.cpp library/SolveTest.cpp library/HostTest.cpp
  library/KernelTest.cpp library/ScriptTest.cpp library/ThreadTest.cpp library/ThresholdTest.cpp library/ReorderTest.cpp
  library/AutomaticTest.cpp library/ReuseTest.cpp library/UnitsTest.cpp library/SearchTest.cpp
  library/StripTest.cpp library/TrialThreadTest.cpp)
target_link_libraries(library_tests PRIVATE test_instances)

add_test_program(tuning_tests tuning/BoundTest.cpp tuning/FixedTest.cpp tuning/PolicyTest.cpp tuning/RunTest.cpp)
target_link_libraries(tuning_tests PRIVATE test_instances)

add_test_program(multilevel_tests
  multilevel/ChoiceTest.cpp multilevel/ContractTest.cpp multilevel/ConvergenceTest.cpp multilevel/FormsTest.cpp
  multilevel/StageTest.cpp support/Allocations.cpp)
target_link_libraries(multilevel_tests PRIVATE test_instances)
target_compile_options(multilevel_tests PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O1>")

# Its systems are tiny, and each of its scalars compiles the whole library anew.
add_test_program(scalar_tests scalars/FactorTest.cpp scalars/ScalarTest.cpp)
target_link_libraries(scalar_tests PRIVATE test_instances)
target_compile_options(scalar_tests PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O0>")

# Apart from the others, because it replaces operator new. It is also the build without OpenMP.
add_test_program(memory_tests memory/MemoryTest.cpp support/Allocations.cpp)
set_source_files_properties(support/Allocations.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(memory_tests PRIVATE EIGEN_RUNTIME_NO_MALLOC)
target_compile_options(memory_tests PRIVATE -UNDEBUG)

add_test_program(market_tests
  market/ErrorTest.cpp market/FileTest.cpp market/FormsTest.cpp market/ParseTest.cpp market/PropertyTest.cpp
  problems/ProblemsTest.cpp)

foreach(program library_tests market_tests)
  catch_discover_tests(${program} TEST_SPEC "[matrices]" PROPERTIES SKIP_RETURN_CODE 77 LABELS matrices)
endforeach()

if(TARGET solver AND UNIX)
  add_test(NAME example.solver COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/solver/run" $<TARGET_FILE:solver>)
endif()

# Its run is short, so optimising it would cost more time than it saves.
add_executable(compatibility compatibility/Main.cpp)
target_include_directories(compatibility PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_options(compatibility PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O0>")
target_link_libraries(compatibility PRIVATE iluk::iluk iluk_warnings)
add_test(NAME compatibility COMMAND compatibility "${CMAKE_CURRENT_SOURCE_DIR}/compatibility/factors.txt")

if(UNIX)
  file(GLOB macro_lists CONFIGURE_DEPENDS macros/lists/*.txt)
  add_test(NAME macros.clashes
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/macros/clashes" "${PROJECT_SOURCE_DIR}/include/iluk" ${macro_lists})
  add_test(NAME layers COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/layers/run" "${PROJECT_SOURCE_DIR}/include/iluk")
  add_test(NAME macros.selftest COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/macros/selftest")
endif()

# For ThreadSanitizer, which needs a build of its own. Under clang-tidy it would only repeat library_tests.
add_executable(thread_tests EXCLUDE_FROM_ALL library/ThreadTest.cpp library/TrialThreadTest.cpp)
target_link_libraries(thread_tests PRIVATE test_support iluk_threads)
set_target_properties(thread_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD ON)

# These are built by hand or by scripts. The target is here so that clang-tidy knows their flags.
add_library(built_elsewhere OBJECT EXCLUDE_FROM_ALL
  headers/Instances.cpp headers/Main.cpp host/Caller.cpp host/Loader.cpp host/Mixed.cpp host/Module.cpp host/Part.cpp
  library/Fuzz.cpp market/Fuzz.cpp platforms/Main.cpp)
target_include_directories(built_elsewhere PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(built_elsewhere PRIVATE iluk::iluk iluk_market iluk_threads)
set_source_files_properties(headers/Instances.cpp host/Loader.cpp host/Mixed.cpp market/Fuzz.cpp platforms/Main.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
