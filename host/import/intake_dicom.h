/* A stack for each structure of a structure set, or each segment of a segmentation. */
#ifndef SL_IMPORT_INTAKE_DICOM_H
#define SL_IMPORT_INTAKE_DICOM_H

#include "import/intake.h"

/* Imports the file at hand. Other kinds of DICOM object are counted. */
sl_code sl_intake_dicom(sl_intake *intake, sl_error *error);

#endif
