# Stands in for a copy of Eigen within the consumer's project.
find_path(eigen_headers Eigen/Core PATH_SUFFIXES eigen3 REQUIRED)
add_library(own_eigen INTERFACE)
add_library(Eigen3::Eigen ALIAS own_eigen)
target_include_directories(own_eigen INTERFACE "${eigen_headers}")
