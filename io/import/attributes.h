/* The numbers and names that DICOM attributes hold. */
#ifndef SL_IMPORT_ATTRIBUTES_H
#define SL_IMPORT_ATTRIBUTES_H

#include "io/import/dicom.h"
#include "io/import/remarks.h"

/* The head of a loop over the items of a sequence: for (SL_DICOM_EACH(item, parent, tag)). */
#define SL_DICOM_EACH(name, parent, tag)                                                           \
    sl_dicom_item *name = NULL; /* NOLINT(bugprone-macro-parentheses): a declaration */            \
    ((name) = sl_dicom_next(parent, tag, name));

/* Reads the first number of a decimal or integer string, and takes it off. Longer than the
 * standard's 16 bytes is fine, and so is the decimal comma of a careless writer. */
bool sl_attribute_take_number(sl_dicom_value *rest, double *value);

/* Whether the attribute starts with `count` such numbers. */
bool sl_attribute_numbers(sl_dicom_item *item, uint32_t tag, int count, double *values);

/* Its first number; 0 if that is missing or absurd. */
double sl_attribute_number(sl_dicom_item *item, uint32_t tag);

bool sl_attribute_contains(sl_dicom_item *item, uint32_t tag, const char *word);

/* Text in the character set of the item or else of `root`, as a new UTF-8 string; or NULL. */
char *sl_attribute_name(sl_dicom_item *root, sl_dicom_item *item, uint32_t tag,
                        const sl_remarks *remarks);

#endif
