# Installs the libraries, with files for `find_package` and `pkg-config`. The folder can be moved afterwards.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/bcn")

install(TARGETS bcn_static EXPORT bcn)
if(BCN_SHARED)
    install(TARGETS bcn_shared EXPORT bcn)
endif()
install(DIRECTORY include/ TYPE INCLUDE FILES_MATCHING PATTERN *.h)
install(FILES "${bcn_root}/LICENSE-APACHE" "${bcn_root}/LICENSE-MIT" TYPE DOC)

install(EXPORT bcn NAMESPACE bcn:: FILE bcn-config.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(bcn-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/bcn-config-version.cmake" DESTINATION "${package_folder}")

file(RELATIVE_PATH to_headers "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN bcn_system_libraries " -l" libraries)
# Without a shared library, `pkg-config --libs` must be enough for the static one.
if(BCN_SHARED)
    set(libraries "\nLibs.private: -l${libraries}")
else()
    set(libraries " -l${libraries}")
endif()
configure_file(cmake/bcn.pc.in bcn.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/bcn.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
