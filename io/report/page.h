/* The report's HTML page: the files in assets/, around blocks of data that its scripts read.
 * Write the parts in the order given here. Errors are left on the stream. */
#ifndef SL_IO_REPORT_PAGE_H
#define SL_IO_REPORT_PAGE_H

#include <stdio.h>

#include "io/hdf5/surfaces.h"

/* Of each path the page gives only the last part. `contours_path` may be NULL. */
void sl_page_begin(FILE *stream, const char *surfaces_path, const char *contours_path,
                   const sl_origin *origin);

/* One row of the table, for each index in turn. The result needs no geometry. */
void sl_page_add_stack(FILE *stream, size_t index, const char *name, const sl_result *result);
void sl_page_end_stacks(FILE *stream);

/* The geometry of a stack, as the text from sl_page_shape_encode(). */
void sl_page_add_shape(FILE *stream, size_t index, const char *shape);

/* `drawn` lists the stacks whose geometry was added; `over_budget` counts those left out. */
void sl_page_end(FILE *stream, const size_t *drawn, size_t drawn_count, size_t over_budget);

#endif
