add_library(mock_opencl MODULE ${CMAKE_CURRENT_LIST_DIR}/mock.c)
target_include_directories(mock_opencl PRIVATE ${OpenCL_INCLUDE_DIRS})
target_link_libraries(mock_opencl PRIVATE ${CMAKE_DL_LIBS})
