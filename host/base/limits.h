/* The stated limits. They keep every index within a stack inside an int. */
#ifndef SL_BASE_LIMITS_H
#define SL_BASE_LIMITS_H

enum {
    SL_MAX_DEGREE_U = 5,
    SL_MIN_DEGREE_V = 2,
    SL_MAX_DEGREE_V = 6,
    SL_MAX_CONTOUR_POINTS = 1000000,
    SL_MAX_STACK_CONTOURS = 1000000,
    SL_MAX_STACK_POINTS = 20000000,
    SL_MAX_NET_POINTS = 50000000,
    SL_MAX_FILE_STACKS = 10000000
};

#endif
