/* Acting on the checks of a lofted surface. */
#ifndef SL_LOFT_JUDGE_H
#define SL_LOFT_JUDGE_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* Reads the loft's faults. Where they can be mended it changes the loft and leaves it to be lofted
 * or solved again; else it moves on to SL_LOFT_MEASURING. */
sl_code sl_loft_judge(sl_loft *loft, const sl_job *job);

/* Warns of whatever is still wrong with a loft that is done. */
void sl_loft_report(const sl_loft *loft);

#endif
