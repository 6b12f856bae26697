pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE stackloft_tools PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name})
  # As in cli/conftest.py, which says why.
  if(NOT name STREQUAL test_opencl_queue)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT POCL_WORK_GROUP_SPECIALIZATION=0)
  endif()
endforeach()

# These wait for PoCL's compiler, so they start first.
set_tests_properties(test_kernels test_opencl_queue PROPERTIES COST 100)

file(GLOB_RECURSE rules CONFIGURE_DEPENDS rules.cmake)
foreach(file IN LISTS rules)
  include(${file})
endforeach()
