/* Units of length. */
#ifndef SL_IMPORT_UNITS_H
#define SL_IMPORT_UNITS_H

typedef struct {
    const char *symbol;
    double millimetres;    /* 0 for pixels, whose size is unknown */
    const char *spellings; /* in lower case, each between spaces */
} sl_unit;

/* The unit that `word` spells, in any case; NULL if none. */
const sl_unit *sl_unit_find(const char *word);

#endif
