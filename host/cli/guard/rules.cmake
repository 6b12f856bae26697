# Before glibc 2.34, timer_create() is in librt.
target_link_libraries(stackloft_tools PUBLIC rt)
