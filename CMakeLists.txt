cmake_minimum_required(VERSION 3.18)
project(stackloft VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "B-spline surfaces through stacks of contours")

option(STACKLOFT_TESTS "Build the tests" OFF)
option(STACKLOFT_WERROR "Treat warnings as errors" OFF)
set(STACKLOFT_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize= takes them")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Without fused multiply-adds, every processor and device rounds alike.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 -Wundef -Wvla
  -Wwrite-strings -Wno-psabi
  "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
  $<$<BOOL:${STACKLOFT_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE CL_TARGET_OPENCL_VERSION=120 GEOS_USE_ONLY_R_API)
if(STACKLOFT_SANITIZE)
  add_compile_options(-fsanitize=${STACKLOFT_SANITIZE} -fno-sanitize-recover=all -g
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${STACKLOFT_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(OpenCL REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPENDENCIES REQUIRED IMPORTED_TARGET lapacke openblas geos>=3.10)

# Sources are found by folder, so that adding a file needs no edit here.
function(stackloft_sources variable)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The core is what libstackloft holds.
stackloft_sources(core_sources host/base host/spline host/contour host/solid host/loft host/backend
                  host/mesh host/voxel host/import io/file io/hdf5 io/journal io/import io/export)
add_library(stackloft_core STATIC ${core_sources})
target_include_directories(stackloft_core PUBLIC host/include host ${PROJECT_SOURCE_DIR}
                           ${PROJECT_BINARY_DIR}/generated)
set_property(SOURCE host/base/options.c io/hdf5/surfaces/origin.c APPEND PROPERTY
             COMPILE_DEFINITIONS SL_VERSION="${PROJECT_VERSION}")
target_link_libraries(stackloft_core PUBLIC PkgConfig::DEPENDENCIES OpenCL::OpenCL Threads::Threads m)

# What only the program needs.
stackloft_sources(tool_sources host/batch host/generate host/report host/cli io/report)
list(FILTER tool_sources EXCLUDE REGEX "/host/cli/main.c$")
add_library(stackloft_tools STATIC ${tool_sources})
target_link_libraries(stackloft_tools PUBLIC stackloft_core)

stackloft_sources(commands host/cli/commands)
list(TRANSFORM commands REPLACE "^.*/([a-z]+)\\.c$" "X(\\1)")
list(JOIN commands " " commands)
file(CONFIGURE OUTPUT generated/commands.h CONTENT "#define SL_COMMANDS(X) ${commands}\n")
add_executable(stackloft host/cli/main.c)
target_link_libraries(stackloft PRIVATE stackloft_tools)

# A folder that needs more than its sources compiled says so in its own rules.cmake.
file(GLOB_RECURSE rules CONFIGURE_DEPENDS host/rules.cmake io/rules.cmake kernels/rules.cmake)
foreach(file IN LISTS rules)
  include(${file})
endforeach()

# scikit-build-core sets SKBUILD. An interpreter cannot load a library that has sanitizers.
if(SKBUILD OR (STACKLOFT_TESTS AND NOT STACKLOFT_SANITIZE))
  add_subdirectory(python)
endif()

if(STACKLOFT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
