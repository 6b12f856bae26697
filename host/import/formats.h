/* The one table of the kinds of file that are recognised, whether or not they are read. */
#ifndef SL_IMPORT_FORMATS_H
#define SL_IMPORT_FORMATS_H

#include "import/intake.h"
#include "io/import/volume.h"

typedef enum {
    SL_FORMAT_MEDICAL, /* read as it is met */
    SL_FORMAT_TABLE,   /* read last, once the unit of the rest is known */
    SL_FORMAT_TEXT,    /* likewise, if it proves to be a table */
    SL_FORMAT_VOXELS,  /* read through its header */
    SL_FORMAT_UNREAD,  /* it may well hold structures, so passing it over is a failure */
    SL_FORMAT_FOREIGN  /* it seldom does, and is a failure only if the user named it */
} sl_format_role;

typedef struct {
    const char *name; /* with its article */
    sl_format_role role;
    const char *endings; /* with spaces between them; ".gz" may follow each */
    struct {
        size_t at;
        const char *bytes;
    } marks[2];                                          /* any one of them identifies a file, */
    bool (*starts)(const char *head, size_t count);      /* and so does this, unless NULL */
    sl_volume_opener *open_volume;                       /* a medical format has this, */
    sl_code (*take)(sl_intake *intake, sl_error *error); /* or this */
    const char *advice;                                  /* what to do with one that is not read */
} sl_format;

/* By content where a format has a signature, else by extension. NULL if neither is known. */
sl_code sl_format_identify(const char *path, const sl_format **format, sl_error *error);

/* The length of `path` without the extension of a format that is read. The dots of a UID stay. */
size_t sl_format_stem(const char *path);

#endif
