# A project of its own, since libFuzzer needs clang. run.sh builds it.
cmake_minimum_required(VERSION 3.18)
project(stackloft_fuzz LANGUAGES C CXX)

set(root ${PROJECT_SOURCE_DIR}/../..)
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-O1 -g -ffp-contract=off -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

# Each target takes from the archive only what it needs.
set(patterns host/base host/import io/file io/hdf5 io/import io/journal)
list(TRANSFORM patterns PREPEND ${root}/)
list(TRANSFORM patterns APPEND /*.c)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
add_library(stackloft_core STATIC ${sources})
target_include_directories(stackloft_core PUBLIC ${root} ${root}/host ${root}/host/include)
target_compile_definitions(stackloft_core PRIVATE SL_VERSION="fuzz")
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPENDENCIES REQUIRED IMPORTED_TARGET geos hdf5 libxxhash)
target_link_libraries(stackloft_core PUBLIC PkgConfig::DEPENDENCIES)
include(${root}/io/import/rules.cmake)

file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS targets)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE stackloft_core)
endforeach()
