/* Numbers as people and spreadsheets write them. */
#ifndef SL_IMPORT_NUMBER_H
#define SL_IMPORT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double value;  /* finite */
    char mark;     /* the decimal mark that the text shows: '.', ',' or 0 */
    bool doubtful; /* like 1,234: that mark might set off thousands instead */
} sl_number;

/* Reads all of the text, which needs no terminator. Takes a typographic minus, Fortran's D
 * exponent, and thousands set off by spaces, apostrophes or the other mark. `mark` is the decimal
 * mark, or 0 to take whichever comes last. */
bool sl_number_read(const char *text, size_t length, char mark, sl_number *number);

#endif
