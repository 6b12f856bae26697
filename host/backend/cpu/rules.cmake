# With a degree that is not a constant, -O3 would peel every loop over it, and take twice as long.
set_property(SOURCE host/backend/cpu/general.c host/loft/solve/general.c APPEND PROPERTY
             COMPILE_OPTIONS -fno-peel-loops -fno-unswitch-loops)
