/* The sections of the report: each measures what it needs, and prints its tables. */
#ifndef BENCH_SECTIONS_H
#define BENCH_SECTIONS_H

#include "options.h"

void section_print(section_id section, const options *chosen);

#endif
