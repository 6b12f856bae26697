/* What the heading of a table's column says that it holds. */
#ifndef SL_IMPORT_HEADINGS_H
#define SL_IMPORT_HEADINGS_H

#include "io/import/rows.h"
#include "io/import/units.h"
#include "stackloft/core.h"

typedef enum {
    SL_COLUMN_X,
    SL_COLUMN_Y,
    SL_COLUMN_Z,
    SL_COLUMN_CONTOUR,
    SL_COLUMN_STACK,
    SL_COLUMN_LABEL, /* of points, contours or stacks: only its values can tell */
    SL_COLUMN_NONE
} sl_column_role;

/* Indexed by role, up to SL_COLUMN_STACK. */
extern const char *const sl_column_role_names[];

/* The columns that the user gave. */
typedef struct {
    int count;
    struct {
        sl_column_role role;
        sl_field heading;
        int number; /* from 1; or 0 to go by the heading */
    } columns[16];
} sl_column_choice;

/* Reads "x=A,y=B,z=C,contour=D,stack=E", or "A,B,C" for x, y and z. `choice` points into `text`. */
sl_code sl_column_choice_read(const char *text, sl_column_choice *choice, sl_error *error);

/* The role of column `column`, from 0, under `heading`. What the user chose comes first. */
sl_column_role sl_heading_role(sl_field heading, int column, const sl_column_choice *choice);

/* The unit in "x (mm)", "x_mm" or "[mm]"; or NULL. */
const sl_unit *sl_heading_unit(sl_field heading);

#endif
