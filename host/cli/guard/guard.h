/* Turns a crash or an endless loop inside HDF5, while it parses an input, into one line and exit
 * status 1. A fault anywhere else takes its usual course. */
#ifndef SL_CLI_GUARD_H
#define SL_CLI_GUARD_H

/* Call it once, before any input is opened. */
void sl_guard_install(void);

#endif
