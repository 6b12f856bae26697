# The library's surfaces writer keeps a journal, so this folder moves from the program to the core.
stackloft_sources(journal_sources io/journal)
get_target_property(program_sources stackloft_tools SOURCES)
list(REMOVE_ITEM program_sources ${journal_sources})
set_property(TARGET stackloft_tools PROPERTY SOURCES ${program_sources})
target_sources(stackloft_core PRIVATE ${journal_sources})

# xxHash is used as a header alone.
pkg_check_modules(XXHASH REQUIRED libxxhash>=0.8)
target_include_directories(stackloft_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
