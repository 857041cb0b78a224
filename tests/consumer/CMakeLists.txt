# A project that uses iluk in the way that ROUTE names. See the script beside this file.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 11)  # The target must raise it.

if(OVERRIDE_EIGEN)
  # Then find_package(Eigen3) brings the target, but sets no version.
  include(FetchContent)
  FetchContent_Declare(Eigen3 SOURCE_DIR "${PROJECT_SOURCE_DIR}/eigen" OVERRIDE_FIND_PACKAGE)
endif()

if(ROUTE STREQUAL "package")
  find_package(iluk 0.6 QUIET)
  if(iluk_FOUND)
    message(FATAL_ERROR "iluk ${iluk_VERSION} answers a request for a later release")
  endif()
  # Every release answers a request for each earlier one.
  foreach(release 0.1 0.2 0.3 0.4 0.5)
    find_package(iluk ${release} REQUIRED)
  endforeach()
elseif(ROUTE STREQUAL "git")
  include(FetchContent)
  FetchContent_Declare(iluk GIT_REPOSITORY "file://${ILUK_SOURCE}" GIT_TAG "${ILUK_COMMIT}")
  FetchContent_MakeAvailable(iluk)
elseif(OVERRIDE_EIGEN)
  add_subdirectory("${ILUK_SOURCE}" iluk)
else()
  # With an Eigen target of its own, which iluk must take in place of a search.
  add_subdirectory(eigen)
  set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
  add_subdirectory("${ILUK_SOURCE}" iluk)
endif()

get_target_property(libraries iluk::iluk INTERFACE_LINK_LIBRARIES)
get_target_property(options iluk::iluk INTERFACE_COMPILE_OPTIONS)
if(NOT libraries STREQUAL "Eigen3::Eigen" OR options OR TARGET iluk_market OR DEFINED BUILD_TESTING OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "iluk brought more than its target")
endif()

add_executable(consumer Minimal.cpp)
target_link_libraries(consumer PRIVATE iluk::iluk)
