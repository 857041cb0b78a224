# Eigen's package rejects a request for 3.4 when it is 5.x, so the version is compared afterwards.
if(NOT TARGET Eigen3::Eigen)
  include(CMakeFindDependencyMacro)
  find_dependency(Eigen3 NO_MODULE)
  # An Eigen from FetchContent with OVERRIDE_FIND_PACKAGE tells no version.
  if(Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4)
    set(iluk_FOUND FALSE)
    set(iluk_NOT_FOUND_MESSAGE "iluk needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
    return()
  endif()
endif()
include("${CMAKE_CURRENT_LIST_DIR}/ilukTargets.cmake")
