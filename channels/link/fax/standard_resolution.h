/* standard_resolution.h - pages for a fax machine that lacks fine resolution. T.4 obliges a
 * machine to take only 98 lines an inch, and spandsp does not convert. */
#pragma once
#include "gateway/base/scratch.h"

/* Copies a black and white TIFF into a new scratch file, with each pair of rows made one. */
bool standard_resolution_copy(const char *fine_path, struct scratch *out);
