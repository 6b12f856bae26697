# With a degree that is not a constant, -O3 would peel every loop over it, and take twice as long.
if(NOT STACKLOFT_SANITIZE)
  set_property(SOURCE host/backend/cpu/general.c host/loft/solve/general.c APPEND PROPERTY
               COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
endif()
