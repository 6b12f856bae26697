/* The bodies of all the kernels in list.h. */
#ifndef SL_KERNELS_ALL_H
#define SL_KERNELS_ALL_H

#include "kernels/grid.h"
#include "kernels/list.h"

#endif
