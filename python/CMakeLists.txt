# The native parts of the Python package: the library that it loads, and its copy of the command.
# The build folder gets a whole package, which PYTHONPATH=build/python makes importable.

# NumPy may use the system's OpenBLAS, whose threads are then not ours to set. So the package takes
# a copy of its own from the static libraries, where there are some.
find_library(STATIC_LAPACKE liblapacke.a HINTS ${DEPENDENCIES_LIBRARY_DIRS})
find_library(STATIC_OPENBLAS libopenblas.a HINTS ${DEPENDENCIES_LIBRARY_DIRS})
if(STATIC_LAPACKE AND STATIC_OPENBLAS)
  set(own_blas ${STATIC_LAPACKE} ${STATIC_OPENBLAS})
  # Some of LAPACK's routines, in some builds, need the Fortran runtime.
  find_library(FORTRAN_RUNTIME NAMES gfortran libgfortran.so.5)
  if(FORTRAN_RUNTIME)
    list(APPEND own_blas ${FORTRAN_RUNTIME})
  endif()
endif()

file(GLOB bridge CONFIGURE_DEPENDS native/*.c)
add_library(python_library MODULE ${bridge} $<TARGET_OBJECTS:stackloft_core>)
target_link_options(python_library PRIVATE LINKER:--no-undefined LINKER:-Bsymbolic
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map
                    LINKER:--wrap=openblas_set_num_threads)
# A name that ends in .so would be taken for that of an extension module.
set_target_properties(python_library PROPERTIES OUTPUT_NAME stackloft_python SUFFIX .so.1
                      LIBRARY_OUTPUT_DIRECTORY stackloft)

add_executable(python_command ${PROJECT_SOURCE_DIR}/host/cli/main.c native/blas.c
               $<TARGET_OBJECTS:stackloft_tools> $<TARGET_OBJECTS:stackloft_core>)
set_target_properties(python_command PROPERTIES OUTPUT_NAME stackloft
                      RUNTIME_OUTPUT_DIRECTORY stackloft_command)

foreach(target python_library python_command)
  target_link_libraries(${target} PRIVATE ${own_blas} stackloft_tools)
  target_link_options(${target} PRIVATE LINKER:--as-needed LINKER:--wrap=openblas_num_threads_env)
  set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endforeach()
add_custom_target(python DEPENDS python_library python_command)

if(SKBUILD)
  install(TARGETS python_library DESTINATION stackloft COMPONENT python)
  install(TARGETS python_command DESTINATION stackloft_command COMPONENT python)
else()
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} stackloft*/*.py)
  foreach(module IN LISTS modules)
    get_filename_component(folder ${CMAKE_CURRENT_BINARY_DIR}/${module} DIRECTORY)
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
         SYMBOLIC)
  endforeach()
endif()
