# An independent reader for exported STEP files, where OpenCASCADE is installed.
find_path(STEP_CHECK_INCLUDE STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
find_library(STEP_CHECK_READER NAMES TKDESTEP TKSTEP)
if(STEP_CHECK_INCLUDE AND STEP_CHECK_READER)
  add_executable(check_step ${CMAKE_CURRENT_LIST_DIR}/check_step.cpp)
  target_include_directories(check_step SYSTEM PRIVATE ${STEP_CHECK_INCLUDE})
  target_link_libraries(check_step PRIVATE ${STEP_CHECK_READER} TKXSBase TKTopAlgo TKBRep TKG3d
                        TKMath TKernel)
  # It is the judge, not the code under test, and OpenCASCADE does not free all that it allocates.
  target_compile_options(check_step PRIVATE -fno-sanitize=all)
  target_link_options(check_step PRIVATE -fno-sanitize=all)
endif()
