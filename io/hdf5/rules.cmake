# HDF5 from autotools or conda has no hdf5.pc. CMake then asks h5cc, or looks under HDF5_ROOT and
# CMAKE_PREFIX_PATH. One that HDF5_ROOT names goes before the system's.
if(NOT HDF5_ROOT AND NOT DEFINED ENV{HDF5_ROOT})
  pkg_check_modules(HDF5_PC QUIET IMPORTED_TARGET hdf5>=1.10)
endif()
if(TARGET PkgConfig::HDF5_PC)
  target_link_libraries(stackloft_core PUBLIC PkgConfig::HDF5_PC)
else()
  find_package(HDF5 1.10 REQUIRED COMPONENTS C)
  target_include_directories(stackloft_core SYSTEM PUBLIC ${HDF5_INCLUDE_DIRS})
  target_link_libraries(stackloft_core PUBLIC ${HDF5_LIBRARIES})
endif()
