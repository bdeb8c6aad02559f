/* Random numbers that depend on the seed alone, in C11 and C++17. */
#ifndef SEEDED_DICE_H
#define SEEDED_DICE_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} dice;

/* SplitMix64: neighbouring seeds give unrelated streams. */
static inline uint64_t roll_bits(dice *d) {
  uint64_t z = d->state += 0x9e3779b97f4a7c15u;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
  z = (z ^ z >> 27) * 0x94d049bb133111ebu;
  return z ^ z >> 31;
}

/* A number below `sides`. */
static inline size_t roll(dice *d, size_t sides) { return (size_t)(roll_bits(d) % sides); }

#define PICK(d, array) ((array)[roll(d, sizeof(array) / sizeof *(array))])

#endif
