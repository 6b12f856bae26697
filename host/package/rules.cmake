# The shared library, the man page, `cmake --install`, and `cpack`, which makes a .deb.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(templates ${CMAKE_CURRENT_LIST_DIR})
set(made ${PROJECT_BINARY_DIR}/package)

include(${templates}/exports.cmake)
stackloft_write_exports(${made}/exports.map)

# A program linked against 1.0 runs against every later library, so the soname never changes.
add_library(stackloft_shared SHARED $<TARGET_OBJECTS:stackloft_core>)
target_include_directories(stackloft_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/host/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(stackloft_shared PRIVATE stackloft_core)
target_link_options(stackloft_shared PRIVATE LINKER:--as-needed
                    LINKER:--version-script=${made}/exports.map)
if(NOT STACKLOFT_SANITIZE)
  target_link_options(stackloft_shared PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(stackloft_shared PROPERTIES
  OUTPUT_NAME stackloft EXPORT_NAME stackloft LINKER_LANGUAGE C LINK_DEPENDS ${made}/exports.map
  VERSION ${PROJECT_VERSION} SOVERSION 1)

# Dependencies outside the system's folders, as on a cluster, must still be found once installed.
set_target_properties(stackloft stackloft_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT ${made}/stackloft.1
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:stackloft> -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=${made}/stackloft.1 -P ${templates}/manual.cmake
    DEPENDS stackloft ${templates}/manual.cmake ${templates}/stackloft.1.in
    COMMENT "Writing the man page" VERBATIM)
  add_custom_target(manual ALL DEPENDS ${made}/stackloft.1)
  install(FILES ${made}/stackloft.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

# Paths are relative to the .pc file, so that an installation can be moved.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${templates}/stackloft.pc.in ${made}/stackloft.pc @ONLY)
write_basic_package_version_file(${made}/stackloft-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)

install(TARGETS stackloft)
install(TARGETS stackloft_shared EXPORT stackloft-config)
install(EXPORT stackloft-config NAMESPACE stackloft::
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/stackloft)
install(FILES ${made}/stackloft-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/stackloft)
install(FILES ${made}/stackloft.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY host/include/ TYPE INCLUDE FILES_MATCHING PATTERN *.h)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The stackloft project" CACHE STRING "The .deb's Maintainer field")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Fits B-spline surfaces through every point of stacks of contours, in batches,
on the CPU or an OpenCL device. This package holds the program, and the C library
with its headers.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "pocl-opencl-icd | opencl-icd")
include(CPack)
