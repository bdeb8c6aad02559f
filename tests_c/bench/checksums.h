/* The result that each workload must give, computed without any engine. */
#ifndef BENCH_CHECKSUMS_H
#define BENCH_CHECKSUMS_H

#include "workload.h"

checksum_rule every_turn, every_object;
checksum_rule churn_checksum, field_checksum, string_checksum, cycles_checksum, entangled_checksum,
    call_checksum, shimmer_checksum;

#endif
