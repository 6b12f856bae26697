/* The character sets of DICOM. DCMTK converts the Japanese ones only in some builds. */
#ifndef SL_IMPORT_CHARSET_H
#define SL_IMPORT_CHARSET_H

#include <stdbool.h>
#include <stddef.h>

/* A value as a new UTF-8 string, or NULL if memory is short. `terms` is the Specific Character
 * Set. Sets `guessed` if the value is not valid in it. */
char *sl_charset_decode(const char *terms, const char *bytes, size_t length, bool *guessed);

#endif
