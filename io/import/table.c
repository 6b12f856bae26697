#include "io/import/table.h"

#include <stdio.h>
#include <string.h>

#include "io/import/columns.h"
#include "io/import/encoding.h"
#include "io/import/keys.h"
#include "io/import/number.h"

enum {
    MOST_STACKS = 1000000,
    MOST_NAME_BYTES = 4096,
    QUOTED_BYTES = 40 /* of a bad value, in a message */
};

typedef struct {
    sl_field field;
    size_t line; /* 0 if there was none */
} sighting;

typedef struct {
    sl_header header;
    sl_columns columns;
    char decimal;
    sl_table *table;
    sl_keys places;                 /* of the stacks in the table, from 1, by name */
    sl_table_stack *stack;          /* of the last point */
    sl_field labels[SL_ROW_FIELDS]; /* the last that was filled in: merged cells come out empty */
    sl_break pending;
    sighting marks[2]; /* the first decimal point, and the first decimal comma */
    bool sure;         /* some number shows that the mark does not set off thousands */
    bool has_plain;    /* some number over 99 has no mark, as if it did */
    size_t skipped, first_skipped;
} reader;

static bool read_number(sl_field field, char decimal, sl_number *number) {
    return sl_number_read(field.text, (size_t)field.length, decimal, number);
}

static sl_code read_coordinate(reader *r, const sl_table_row *row, int axis, double *value,
                               sl_error *error) {
    sl_field field = sl_table_row_field(row, r->columns.axes[axis]);
    sl_number number;
    if (!field.length) {
        return SL_FAIL(error, SL_ERROR_INPUT, "line %zu has no %s", row->line,
                       sl_column_role_names[axis]);
    }
    if (!read_number(field, r->decimal, &number)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "line %zu: %s is '%.*s', which is not a finite number", row->line,
                       sl_column_role_names[axis], SL_MIN(field.length, QUOTED_BYTES), field.text);
    }
    if (number.mark && !r->marks[number.mark == ','].line) {
        r->marks[number.mark == ','] = (sighting){field, row->line};
    }
    bool ungrouped = fabs(number.value) >= 1000 && !number.mark;
    r->sure |= (number.mark && !number.doubtful) || ungrouped;
    r->has_plain |= !number.mark && fabs(number.value) >= 100;
    *value = number.value * r->columns.scales[axis];
    return SL_OK;
}

/* Joins the labels that name a stack. */
static void spell_name(const reader *r, char *name, size_t size) {
    size_t length = 0;
    for (int c = 0; c < r->columns.width; c++) {
        sl_field label = r->labels[c];
        if (r->columns.roles[c] != SL_COLUMN_STACK || !label.length) {
            continue;
        }
        if (length && length + 1 < size) {
            name[length++] = '/';
        }
        for (int i = 0; i < label.length && length + 1 < size; i++) {
            name[length++] = label.text[i];
            i += label.text[i] == '"' && label.text[i + 1] == '"';
        }
    }
    name[length] = 0;
}

static sl_code switch_stack(reader *r, sl_error *error) {
    char name[MOST_NAME_BYTES];
    spell_name(r, name, sizeof name);
    size_t *place = sl_keys_at(&r->places, sl_keys_hash(0, name, strlen(name)));
    if (place && !*place) {
        if (r->table->stacks.count == MOST_STACKS) {
            return SL_FAIL(error, SL_ERROR_INPUT, "it names more than %d stacks", MOST_STACKS);
        }
        char *copy = strdup(name);
        if (!copy || !SL_LIST_ADD(r->table->stacks, (sl_table_stack){.name = copy})) {
            free(copy);
            return SL_FAIL_MEMORY(error);
        }
        *place = r->table->stacks.count;
    }
    r->stack = place ? &r->table->stacks.items[*place - 1] : NULL;
    return place ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code read_labels(reader *r, const sl_table_row *row, sl_error *error) {
    bool renamed = !r->stack;
    for (int c = 0; c < row->count; c++) {
        sl_column_role role = r->columns.roles[c];
        sl_field field = row->fields[c];
        if ((role != SL_COLUMN_CONTOUR && role != SL_COLUMN_STACK) || !field.length ||
            sl_field_equal(field, r->labels[c])) {
            continue;
        }
        sl_number now;
        sl_number before;
        if (role == SL_COLUMN_CONTOUR && r->columns.numeric[c]) {
            if (!read_number(field, 0, &now)) {
                return SL_FAIL(error, SL_ERROR_INPUT,
                               "line %zu: the contour is '%.*s', where the others are numbers",
                               row->line, SL_MIN(field.length, QUOTED_BYTES), field.text);
            }
            if (r->labels[c].length && read_number(r->labels[c], 0, &before) &&
                now.value == before.value) {
                continue;
            }
        }
        r->labels[c] = field;
        r->pending = SL_BREAK_ID;
        renamed |= role == SL_COLUMN_STACK;
    }
    return renamed ? switch_stack(r, error) : SL_OK;
}

/* A row with no coordinate at all, or a caption such as "Slice 3". */
static bool holds_no_point(const reader *r, const sl_table_row *row) {
    sl_number number;
    int found = 0;
    for (int axis = 0; axis < 3 && found < 2; axis++) {
        found += read_number(sl_table_row_field(row, r->columns.axes[axis]), 0, &number);
    }
    return !found || (found == 1 && row->count == 2 && !read_number(row->fields[0], 0, &number));
}

static sl_code read_row(reader *r, const sl_table_row *row, sl_error *error) {
    if (row->comment || holds_no_point(r, row)) {
        bool expected = row->comment ? sl_table_row_count_numbers(row) < 3 : !row->count;
        if (!expected && !r->skipped++) {
            r->first_skipped = row->line;
        }
        r->pending = SL_MAX(r->pending, SL_BREAK_BLANK);
        return SL_OK;
    }
    if (row->count > r->columns.width ||
        (row->count < r->columns.width && !r->header.headings.count &&
         r->columns.roles[r->columns.width - 1] <= SL_COLUMN_Z)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "line %zu has %d fields, but the table has %d%s",
                       row->line, row->count, r->columns.width,
                       r->header.body.separator == ',' && row->count > r->columns.width
                           ? "; decimal commas need quotes, or another separator"
                           : "");
    }
    double xyz[3];
    for (int axis = 0; axis < 3; axis++) {
        SL_TRY(read_coordinate(r, row, axis, &xyz[axis], error));
    }
    SL_TRY(read_labels(r, row, error));
    sl_table_point point = {sl_vec_load(xyz), (uint32_t)row->line, r->pending};
    r->pending = SL_BREAK_NONE;
    return SL_LIST_ADD(r->stack->points, point) ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code check_marks(const reader *r, const sl_remarks *remarks, sl_error *error) {
    const sighting *point = &r->marks[0];
    const sighting *comma = &r->marks[1];
    if (point->line && comma->line) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "the decimal mark is ambiguous: line %zu has '%.*s' and line %zu has '%.*s'; "
            "give --decimal if one sets off thousands",
            point->line, point->field.length, point->field.text, comma->line, comma->field.length,
            comma->field.text);
    }
    char separator = r->header.body.separator;
    const sighting *seen = comma->line ? comma : point;
    /* Commas go between fields where the mark is a point, and semicolons where it is a comma. */
    bool usual = comma->line ? separator == ';' : separator != ';';
    if (r->sure || !seen->line || (usual && (!comma->line || !r->has_plain))) {
        return SL_OK;
    }
    if (r->has_plain) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "line %zu: '%.*s' is ambiguous, with decimals or thousands; give --decimal",
                       seen->line, seen->field.length, seen->field.text);
    }
    SL_REMARK(remarks, "line %zu: '%.*s' is taken to have decimals; --decimal can say otherwise",
              seen->line, seen->field.length, seen->field.text);
    return SL_OK;
}

static sl_code read_body(reader *r, const sl_remarks *remarks, sl_error *error) {
    sl_rows rows = r->header.body;
    for (sl_table_row row; sl_rows_next(&rows, &row);) {
        SL_TRY(read_row(r, &row, error));
    }
    if (!r->stack) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has a header but no points");
    }
    if (r->skipped) {
        SL_REMARK(remarks, "lines left out as text or comments: %zu, the first being line %zu",
                  r->skipped, r->first_skipped);
    }
    return check_marks(r, remarks, error);
}

static void remark_on_names(const sl_table *table, const sl_remarks *remarks) {
    for (size_t s = 0; s < table->stacks.count; s++) {
        const char *name = table->stacks.items[s].name;
        for (const char *at = name; *at; at++) {
            if ((unsigned char)*at >= 0x80) {
                SL_REMARK(remarks,
                          "it is not UTF-8, so names such as '%s' are read as Windows-1252; "
                          "--encoding can say otherwise",
                          name);
                return;
            }
        }
    }
}

static sl_code read_text(reader *r, const char *text, const sl_table_options *options,
                         const sl_remarks *remarks, sl_error *error) {
    sl_rows rows = sl_rows_start(text, options->separator);
    r->table->recognised = sl_header_find(rows, &options->columns, &r->header);
    if (!r->table->recognised) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s",
                       *text ? "it has no rows of three numbers for x, y and z" : "it is empty");
    }
    SL_TRY(sl_columns_find(&r->header, &options->columns, remarks, &r->columns, error));
    r->table->unit = r->columns.unit;
    return read_body(r, remarks, error);
}

sl_code sl_table_read(const char *bytes, size_t length, const sl_table_options *options,
                      const sl_remarks *remarks, sl_table *table, sl_error *error) {
    *table = (sl_table){0};
    char *text;
    bool guessed;
    SL_TRY(sl_encoding_decode(bytes, length, options->encoding, &text, &guessed, error));
    reader r = {.table = table, .decimal = options->decimal};
    sl_code code = read_text(&r, text, options, remarks, error);
    if (code == SL_OK && guessed) {
        remark_on_names(table, remarks);
    }
    free(r.places.slots);
    free(text);
    return code;
}

void sl_table_free(sl_table *table) {
    for (size_t s = 0; s < table->stacks.count; s++) {
        free(table->stacks.items[s].name);
        free(table->stacks.items[s].points.items);
    }
    free(table->stacks.items);
    *table = (sl_table){0};
}
