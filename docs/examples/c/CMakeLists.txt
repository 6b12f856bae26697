cmake_minimum_required(VERSION 3.18)
project(examples LANGUAGES C)

find_package(stackloft 1.0 REQUIRED)
add_executable(vase vase.c)
target_link_libraries(vase PRIVATE stackloft::stackloft m)
add_executable(mask mask.c)
target_link_libraries(mask PRIVATE stackloft::stackloft)
