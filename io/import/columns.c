#include "io/import/columns.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/vector.h"
#include "io/import/number.h"

/* How the values of a column behave, over the rows that hold points. */
typedef struct {
    size_t filled, numbers, wholes, changes, steps; /* a step is a rise by one */
    uint64_t moving; /* a bit for each column that is seen to vary under one value of this one */
    sl_field last;
    double last_value;
} profile;

typedef struct {
    profile of[SL_ROW_FIELDS];
    size_t rows;
    int width; /* of the first row */
    sl_table_row headings;
} survey;

static bool observe(profile *p, sl_field field) {
    if (!field.length) {
        return false;
    }
    sl_number number;
    bool numeric = sl_number_read(field.text, (size_t)field.length, 0, &number);
    bool changed = p->filled++ && !sl_field_equal(field, p->last);
    p->changes += changed;
    p->numbers += numeric;
    p->wholes += numeric && number.value == floor(number.value);
    p->steps += numeric && number.value == p->last_value + 1;
    p->last = field;
    p->last_value = numeric ? number.value : NAN;
    return changed;
}

static void take_survey(sl_rows rows, survey *s) {
    sl_table_row first = {0};
    for (sl_table_row row; sl_rows_next(&rows, &row);) {
        if (row.comment || sl_table_row_count_numbers(&row) < 3) {
            continue;
        }
        if (!s->rows++) {
            first = row;
        }
        uint64_t changed = 0;
        uint64_t unlike_first = 0;
        for (int c = 0; c < row.count; c++) {
            changed |= (uint64_t)observe(&s->of[c], row.fields[c]) << c;
            unlike_first |= (uint64_t)!sl_field_equal(row.fields[c], sl_table_row_field(&first, c))
                            << c;
        }
        for (int c = 0; c < first.count; c++) {
            s->of[c].moving |= changed >> c & 1 ? 0 : changed;
            s->of[c].moving |= unlike_first >> c & 1 ? 0 : unlike_first;
        }
    }
    s->width = first.count;
}

static bool is_numeric(const survey *s, int c) {
    return 2 * s->of[c].numbers > s->of[c].filled;
}

/* Keeps its value for three rows or so at a time. */
static bool is_steady(const survey *s, int c) {
    return 5 * s->of[c].changes <= 2 * s->rows;
}

static bool is_label(const survey *s, int c) {
    return is_steady(s, c) && (!is_numeric(s, c) || s->of[c].wholes == s->of[c].numbers);
}

static bool is_counter(const survey *s, int c) {
    const profile *p = &s->of[c];
    return p->wholes == s->rows && p->changes + 1 == s->rows && 3 * (p->steps + 1) >= 2 * s->rows;
}

/* Without headings: labels and counters, then x, y and z; or x, y, a steady z and labels. Columns
 * that are empty do not count. Sets `doubt` if there was any choice. */
static sl_code infer_roles(const survey *s, sl_columns *columns, bool *doubt, sl_error *error) {
    int used[SL_ROW_FIELDS] = {0};
    int count = 0;
    for (int c = 0; c < s->width; c++) {
        used[count] = c;
        count += s->of[c].filled > 0;
    }
    int x = 0;
    while (x < count - 3 &&
           (is_label(s, used[x]) || is_counter(s, used[x]) || !is_numeric(s, used[x]))) {
        x++;
    }
    bool clear = count >= 3 && (x == count - 3 || is_steady(s, used[x + 2]));
    /* A steady y as well as z is the sign of a whole x that was taken for a label. */
    clear = clear && !(x && is_steady(s, used[x + 1]) && is_steady(s, used[x + 2]));
    for (int i = 0; i < count; i++) {
        sl_column_role *role = &columns->roles[used[i]];
        bool axis = i >= x && i < x + 3;
        clear &= axis ? is_numeric(s, used[i]) : i < x || is_label(s, used[i]);
        *role = axis ? (sl_column_role)(i - x) : SL_MIN(*role, SL_COLUMN_LABEL);
    }
    *doubt = count > 3 || s->headings.count;
    if (!clear) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is ambiguous which of its %d columns are x, y and z: name them in a "
                       "header, or give --columns",
                       s->width);
    }
    return SL_OK;
}

static sl_code find_axes(const survey *s, const sl_column_choice *choice, sl_columns *columns,
                         sl_error *error) {
    int counts[SL_COLUMN_NONE + 1] = {0};
    for (int c = 0; c < columns->width; c++) {
        sl_column_role role = columns->roles[c];
        if (role <= SL_COLUMN_Z && counts[role]) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "it is ambiguous whether column %d or %d is %s: give --columns",
                           columns->axes[role] + 1, c + 1, sl_column_role_names[role]);
        }
        if (role <= SL_COLUMN_Z) {
            columns->axes[role] = c;
        }
        counts[role]++;
    }
    for (int i = 0; i < choice->count; i++) {
        sl_field heading = choice->columns[i].heading;
        if (counts[choice->columns[i].role]-- == 0) {
            return SL_FAIL(error, SL_ERROR_INPUT, "it has no column '%.*s', which --columns names",
                           heading.length, heading.text);
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        if (columns->axes[axis] < 0) {
            return SL_FAIL(
                error, SL_ERROR_INPUT, "none of its %d columns is named %s: give --columns",
                s->headings.count ? s->headings.count : s->width, sl_column_role_names[axis]);
        }
    }
    return SL_OK;
}

/* A label that differs from row to row is the point's own. One that is a number is the contour's.
 * A word is the stack's if z changes under it. Of two numbers without headings, the steadier one
 * is the stack's if it comes first. */
static sl_column_role resolve_label(const survey *s, const sl_columns *columns, int c) {
    if (!is_steady(s, c)) {
        return SL_COLUMN_NONE;
    }
    bool spans_slices = s->of[c].moving >> columns->axes[2] & 1;
    bool above_another = false;
    for (int other = 0; other < columns->width; other++) {
        sl_column_role role = columns->roles[other];
        above_another |= (role == SL_COLUMN_CONTOUR || (role == SL_COLUMN_LABEL && other > c)) &&
                         is_steady(s, other) && s->of[other].changes > s->of[c].changes;
    }
    return spans_slices && (above_another || !is_numeric(s, c)) ? SL_COLUMN_STACK
                                                                : SL_COLUMN_CONTOUR;
}

static void remark_on_roles(const survey *s, const sl_columns *columns, const sl_remarks *remarks) {
    char list[SL_ROW_FIELDS * sizeof "contour, "] = "";
    for (int c = 0, length = 0; c < columns->width; c++) {
        sl_column_role role = columns->roles[c];
        length += sprintf(list + length, "%s%s", c ? ", " : "",
                          role <= SL_COLUMN_STACK ? sl_column_role_names[role] : "unused");
    }
    SL_REMARK(remarks, "%s, so the columns are taken as %s; --columns can say otherwise",
              s->headings.count ? "the headings leave doubt" : "there is no header", list);
}

static sl_code find_unit(const sl_header *header, const survey *s, sl_columns *columns,
                         sl_error *error) {
    for (int axis = 0; axis < 3; axis++) {
        const sl_unit *unit =
            sl_heading_unit(sl_table_row_field(&s->headings, columns->axes[axis]));
        unit =
            unit ? unit : sl_heading_unit(sl_table_row_field(&header->units, columns->axes[axis]));
        columns->unit = columns->unit ? columns->unit : unit;
        if (!unit || unit == columns->unit) {
            continue;
        }
        if (unit->millimetres == 0 || columns->unit->millimetres == 0) {
            return SL_FAIL(error, SL_ERROR_INPUT, "its coordinates mix the units %s and %s",
                           columns->unit->symbol, unit->symbol);
        }
        columns->scales[axis] = unit->millimetres / columns->unit->millimetres;
    }
    return SL_OK;
}

/* R leaves the column of row names out of its header. */
static void align_headings(survey *s) {
    sl_table_row *row = &s->headings;
    if (row->count && row->count + 1 == s->width && is_counter(s, 0)) {
        memmove(row->fields + 1, row->fields, (size_t)row->count++ * sizeof *row->fields);
        row->fields[0].length = 0;
    }
}

sl_code sl_columns_find(const sl_header *header, const sl_column_choice *choice,
                        const sl_remarks *remarks, sl_columns *columns, sl_error *error) {
    survey s = {.headings = header->headings};
    take_survey(header->body, &s);
    align_headings(&s);
    *columns = (sl_columns){.width = s.headings.count ? s.headings.count : s.width,
                            .axes = {-1, -1, -1},
                            .scales = {1, 1, 1}};
    bool has_axis = false;
    for (int c = 0; c < columns->width; c++) {
        columns->roles[c] = sl_heading_role(sl_table_row_field(&s.headings, c), c, choice);
        columns->numeric[c] = 20 * s.of[c].numbers > 19 * s.of[c].filled;
        has_axis |= columns->roles[c] <= SL_COLUMN_Z;
    }
    bool doubt = false;
    if (!has_axis) {
        SL_TRY(infer_roles(&s, columns, &doubt, error));
    }
    SL_TRY(find_axes(&s, choice, columns, error));
    for (int c = 0; c < columns->width; c++) {
        if (columns->roles[c] == SL_COLUMN_LABEL) {
            columns->roles[c] = resolve_label(&s, columns, c);
            doubt |= columns->roles[c] == SL_COLUMN_STACK && is_numeric(&s, c);
        } else if (columns->roles[c] == SL_COLUMN_NONE && !choice->count) {
            doubt |= is_label(&s, c) && s.of[c].changes; /* it might part contours or stacks */
        }
    }
    if (doubt) {
        remark_on_roles(&s, columns, remarks);
    }
    return find_unit(header, &s, columns, error);
}
