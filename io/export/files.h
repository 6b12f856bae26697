/* Saving a solid as a STEP file, with more than the public interface tells. */
#ifndef SL_IO_EXPORT_FILES_H
#define SL_IO_EXPORT_FILES_H

#include "io/export/step.h"
#include "stackloft/export.h"

typedef struct {
    int bodies, voids; /* without caps, the bodies are open shells */
    sl_error warning;  /* what a CAD system may have to heal, or "" */
} sl_step_summary;

/* SL_ERROR_IO means that the file could not be written; any other failure is the solid's own. */
sl_code sl_step_save(const sl_solid *solid, sl_step_label label, const char *path, bool replace,
                     sl_step_summary *summary, sl_error *error);

#endif
