/* The names of labels, from an XML table of <Label Key="5">liver</Label>. */
#ifndef SL_IMPORT_LEGEND_H
#define SL_IMPORT_LEGEND_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t value;
    char name[128];
} sl_legend_entry;

/* Reads the next entry from `*xml` on, and moves past it. False at the end. */
bool sl_legend_next(const char **xml, sl_legend_entry *entry);

#endif
