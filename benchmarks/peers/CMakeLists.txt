# Built apart from the program, which does not depend on OpenCASCADE.
cmake_minimum_required(VERSION 3.18)
project(stackloft_peers LANGUAGES CXX)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# OpenCASCADE's own package file wants every module installed; these few are enough.
find_path(OCCT_HEADERS BRepOffsetAPI_ThruSections.hxx PATH_SUFFIXES opencascade REQUIRED)
add_executable(opencascade opencascade.cpp)
target_compile_options(opencascade PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
target_include_directories(opencascade SYSTEM PRIVATE ${OCCT_HEADERS})
foreach(name TKOffset TKTopAlgo TKGeomAlgo TKBRep TKG3d TKMath TKernel)
  find_library(OCCT_${name} ${name} REQUIRED)
  target_link_libraries(opencascade PRIVATE ${OCCT_${name}})
endforeach()
