cmake_minimum_required(VERSION 3.21)

file(STRINGS include/iluk/Version.h iluk_version REGEX "^#define ILUK_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" iluk_version "${iluk_version}")
list(JOIN iluk_version "." iluk_version)
project(iluk VERSION ${iluk_version} DESCRIPTION "ILU(k) and IC(k) preconditioners for Eigen" LANGUAGES CXX)

# Eigen's package rejects a request for 3.4 when it is 5.x, so the version is compared afterwards.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
  # An Eigen from FetchContent with OVERRIDE_FIND_PACKAGE tells no version.
  if(Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "iluk needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
  endif()
endif()

add_library(iluk INTERFACE)
add_library(iluk::iluk ALIAS iluk)
target_include_directories(iluk INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_compile_features(iluk INTERFACE cxx_std_17)
target_link_libraries(iluk INTERFACE Eigen3::Eigen)

option(ILUK_INSTALL "Install iluk's headers and package files" ${PROJECT_IS_TOP_LEVEL})
if(ILUK_INSTALL)
  include(cmake/Install.cmake)
endif()

# A project that embeds iluk gets the target and nothing else.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

option(BUILD_TESTING "Build the tests; needs Catch2" ON)
option(ILUK_BUILD_EXAMPLES "Build the examples" ${BUILD_TESTING})
option(ILUK_BUILD_BENCHMARKS "Build the benchmarks; needs Google Benchmark" OFF)
if(BUILD_TESTING OR ILUK_BUILD_EXAMPLES OR ILUK_BUILD_BENCHMARKS)
  include(cmake/Development.cmake)
  add_subdirectory(examples)
endif()
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
if(ILUK_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
