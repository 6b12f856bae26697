pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE stackloft_tools PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

file(GLOB_RECURSE rules CONFIGURE_DEPENDS rules.cmake)
foreach(file IN LISTS rules)
  include(${file})
endforeach()
