# The headers, the CMake package and the pkg-config file. All paths are relative, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/iluk")
install(DIRECTORY include/iluk DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS iluk EXPORT ilukTargets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT ilukTargets NAMESPACE iluk:: DESTINATION "${package_dir}")

# Every release keeps the programs of earlier ones working.
write_basic_package_version_file(ilukConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/ilukConfig.cmake "${PROJECT_BINARY_DIR}/ilukConfigVersion.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH include_from_pc "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/iluk.pc.in iluk.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/iluk.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
