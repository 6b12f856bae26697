# run.sh links the fuzz targets. Here they are only compiled, so that warnings and linters see them.
file(GLOB fuzz_targets CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/fuzz_*.c)
add_library(fuzz_objects OBJECT ${fuzz_targets})
target_link_libraries(fuzz_objects PRIVATE stackloft_tools)
