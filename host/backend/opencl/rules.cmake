include(${PROJECT_SOURCE_DIR}/host/base/embed.cmake)

file(GLOB_RECURSE kernel_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*.h)
stackloft_embed(stackloft_core sl_kernel_source kernels/entry.cl
                INCLUDES ${kernel_headers} ${PROJECT_SOURCE_DIR}/host/base/limits.h)
