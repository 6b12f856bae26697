# xxHash is used as a header alone.
pkg_check_modules(XXHASH REQUIRED libxxhash>=0.8)
target_include_directories(stackloft_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
