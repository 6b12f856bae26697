# Nothing calls the guard, so the linker must be told to keep it.
target_link_options(stackloft PRIVATE LINKER:--undefined=sl_guard_install)
target_link_libraries(stackloft_tools PUBLIC rt)
