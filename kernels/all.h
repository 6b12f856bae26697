/* The bodies of all the kernels in list.h. */
#ifndef SL_KERNELS_ALL_H
#define SL_KERNELS_ALL_H

#include "kernels/basis.h"
#include "kernels/grid.h"
#include "kernels/list.h"
#include "kernels/match.h"
#include "kernels/measure.h"
#include "kernels/nodes.h"
#include "kernels/solve.h"
#include "kernels/spans.h"
#include "kernels/stiffness.h"
#include "kernels/stray.h"
#include "kernels/voxels.h"

#endif
