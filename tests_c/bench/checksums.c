#include "checksums.h"

#include "inputs.h"

static int64_t sum_below(int64_t n) { return n * (n - 1) / 2; }
static int64_t samples(extent work) { return (work.count + SAMPLE_PERIOD - 1) / SAMPLE_PERIOD; }

int64_t every_turn(extent work) { return work.count; }
int64_t every_object(extent work) { return work.count * work.size; }

/* Each sample gives its integer field, and one for the shared object. */
int64_t churn_checksum(extent work) {
  return SAMPLE_PERIOD * sum_below(samples(work)) + samples(work);
}

/* Each turn gives the value that it wrote. */
int64_t field_checksum(extent work) {
  int64_t rounds = work.count / FIELD_COUNT;
  return FIELD_COUNT * sum_below(rounds + 1) + work.count % FIELD_COUNT * (rounds + 1);
}

int64_t string_checksum(extent work) {
  int64_t sum = 0;
  for (int64_t i = 0; i < work.count; i++)
    sum += string_digest(string_start(i), string_length(i));
  return sum;
}

/* Each sample gives one for a closed cycle, and each live object its index. */
int64_t cycles_checksum(extent work) { return samples(work) + sum_below(work.size); }

/* Each live object also gives one for pointing back at the array. */
int64_t entangled_checksum(extent work) { return cycles_checksum(work) + work.size; }

/* Turn i adds i and 1. */
int64_t call_checksum(extent work) { return sum_below(work.count + 1); }

/* The items, and the length of their text: the spaces, and one digit per power of ten. */
int64_t shimmer_checksum(extent work) {
  int64_t length = 2 * work.size - 1;
  for (int64_t power = 10; power < work.size; power *= 10)
    length += work.size - power;
  return sum_below(work.size) + length;
}
