find_package(benchmark 1.7 REQUIRED)

add_library(bench_support INTERFACE)
target_include_directories(bench_support INTERFACE ../tests)
target_link_libraries(bench_support INTERFACE Eigen3::Eigen iluk_market iluk_threads iluk_warnings benchmark::benchmark)

# Files of a group are compiled as one, so that the real preconditioners are instantiated only once.
set(with_library Features.cpp Model.cpp RealSolver.cpp Renumber.cpp Reuse.cpp Solution.cpp Speed.cpp Threads.cpp)
set(without_library Chart.cpp Command.cpp Comparison.cpp DropIn.cpp Main.cpp MeshSystems.cpp OneCore.cpp Peers.cpp Table.cpp)
add_executable(iluk_bench ${with_library} ${without_library} ComplexSolver.cpp EigenSolvers.cpp
  ../tests/support/Allocations.cpp)
set_target_properties(iluk_bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${with_library} PROPERTIES UNITY_GROUP with_library)
set_source_files_properties(${without_library} Multigrid.cpp PROPERTIES UNITY_GROUP without_library)
target_link_libraries(iluk_bench PRIVATE iluk::iluk bench_support)
target_compile_definitions(iluk_bench PRIVATE "BENCH_MESH_LIST=\"${CMAKE_CURRENT_SOURCE_DIR}/meshes/systems.txt\"")

if(TARGET iluk_petsc)
  target_sources(iluk_bench PRIVATE Multigrid.cpp)
  target_link_libraries(iluk_bench PRIVATE iluk_petsc)
  target_compile_definitions(iluk_bench PRIVATE BENCH_WITH_PETSC)
else()
  message(STATUS "PETSc was not found: the speed, meshes and peers suites will run without it")
endif()

# The release's namespace is renamed, so that both versions can take turns in one process.
if(IS_DIRECTORY "$ENV{ILUK_RELEASE_INCLUDE}")
  add_library(bench_release OBJECT ReleaseSolver.cpp)
  target_include_directories(bench_release PRIVATE "$ENV{ILUK_RELEASE_INCLUDE}")
  target_compile_definitions(bench_release PRIVATE iluk=iluk_release)
  target_compile_features(bench_release PRIVATE cxx_std_17)
  target_link_libraries(bench_release PRIVATE bench_support)
  target_link_libraries(iluk_bench PRIVATE bench_release)
  target_compile_definitions(iluk_bench PRIVATE BENCH_WITH_RELEASE)
endif()
