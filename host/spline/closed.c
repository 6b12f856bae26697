/* The paper's rules for one closed curve, as public functions. */
#include "spline/knots.h"
#include "stackloft/core.h"

void sl_closed_parameters(const double *points, int count, double exponent, double *parameters) {
    sl_parameters((const sl_vec *)points, count, true, exponent, parameters);
}

void sl_closed_knots(sl_knot_rule rule, double *parameters, int count, double *knots) {
    if (rule == SL_KNOTS_SHIFTING && count > 0) {
        sl_parameters_wrap(parameters, count, sl_shift_for_even_degree(parameters, count));
    }
    for (int i = 0; i < count; i++) {
        double sum = sl_cyclic(parameters, count, i - 1) + parameters[i] +
                     sl_cyclic(parameters, count, i + 1);
        int degree = rule == SL_KNOTS_SHIFTING ? 2 : 3;
        knots[i] = i == 0 ? 0
                   : rule == SL_KNOTS_AVERAGING
                       ? sum / 3
                       : sl_window_closed(parameters, count, i, degree, 1).anchor;
    }
}

bool sl_closed_knots_interlace(const double *parameters, const double *knots, int count,
                               int degree) {
    for (int i = 0; i < count; i++) {
        sl_window window = sl_window_closed(parameters, count, i, degree, 1);
        if (knots[i] < window.low || knots[i] > window.high) {
            return false;
        }
    }
    return true;
}

bool sl_closed_knots_suffice(const double *parameters, int count, const double *knots,
                             int knot_count, int degree) {
    enum {
        AT_ONCE = 256
    };
    sl_window items[AT_ONCE];
    for (int first = 0; first < count; first += AT_ONCE) {
        sl_windows windows = {SL_MIN(count - first, AT_ONCE), items};
        for (int i = 0; i < windows.count; i++) {
            items[i] = sl_window_closed(parameters, count, first + i, degree, 1);
        }
        if (sl_knots_unserved((sl_knots){knot_count, knots}, windows).count) {
            return false;
        }
    }
    return true;
}
