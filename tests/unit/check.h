/* cmocka, with what it needs included first, and a comparison of doubles. */
#ifndef SL_TESTS_CHECK_H
#define SL_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* Stops the test unless `condition` holds, in a way that analysers follow. */
#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("%s", #condition);                                                            \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

/* Fails on NaN too. */
#define assert_near(value, expected, within)                                                       \
    do {                                                                                           \
        double near_value = (value);                                                               \
        double near_expected = (expected);                                                         \
        if (!(fabs(near_value - near_expected) <= (within))) {                                     \
            fail_msg("%s is %.17g, not within %g of %.17g", #value, near_value, (double)(within),  \
                     near_expected);                                                               \
        }                                                                                          \
    } while (0)

#endif
