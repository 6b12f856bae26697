# The libraries are found one by one. DCMTK's package files would link all of its two dozen into
# every run, and Debian's CMake files for nifti_clib name paths that do not exist.
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_path(DCMTK_INCLUDE_DIR dcmtk/dcmdata/dcfilefo.h REQUIRED)
find_path(NIFTI_INCLUDE_DIR nifti2_io.h PATH_SUFFIXES nifti REQUIRED)
find_path(OPENJPEG_INCLUDE_DIR openjpeg.h PATH_SUFFIXES openjpeg-2.5 openjpeg-2.4 openjpeg-2.3
          REQUIRED)
add_library(stackloft_formats INTERFACE)
target_include_directories(stackloft_formats SYSTEM INTERFACE ${DCMTK_INCLUDE_DIR}
                           ${NIFTI_INCLUDE_DIR} ${OPENJPEG_INCLUDE_DIR})
foreach(name dcmjpeg dcmjpls dcmdata oflog ofstd nifti2 openjp2)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(stackloft_formats INTERFACE ${${name}_LIBRARY})
endforeach()
target_link_libraries(stackloft_formats INTERFACE ZLIB::ZLIB BZip2::BZip2)

target_sources(stackloft_core PRIVATE ${CMAKE_CURRENT_LIST_DIR}/dicom.cpp
               ${CMAKE_CURRENT_LIST_DIR}/jpeg.cpp)
target_link_libraries(stackloft_core PUBLIC stackloft_formats)
