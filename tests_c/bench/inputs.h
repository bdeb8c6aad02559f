/* The inputs of the workloads, which every engine shares. What a turn needs is inline and cheap,
 * since it is timed with the turn. */
#ifndef BENCH_INPUTS_H
#define BENCH_INPUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Fills `prose` and `words`. Call it once, before any thread reads them. */
void inputs_make(void);

/* Where reading is no part of the unit, only these turns read back what they built. */
enum { SAMPLE_PERIOD = 1024 };
static inline bool is_sampled(int64_t turn) { return turn % SAMPLE_PERIOD == 0; }

/* A number below `bound` that jumps about from turn to turn. */
static inline uint32_t pick(int64_t turn, uint32_t bound) {
  return (uint32_t)((uint64_t)((uint32_t)turn * 2654435761u) * bound >> 32);
}

/* == Objects == */

enum { SMALL_FIELD_COUNT = 5, FIELD_COUNT = 8, WIDE_FIELD_COUNT = 12 };
extern const char *const field_names[WIDE_FIELD_COUNT];

/* Small enough for any engine to store without a block of its own. */
static inline int64_t small_field(int64_t object, int field) { return (object + field) & 127; }

enum { CHAIN_LENGTH = 3 }; /* prototypes from an object to its method */

/* The nodes on each side of a balanced tree's root. */
static inline int64_t left_nodes(int64_t nodes) { return nodes / 2; }
static inline int64_t right_nodes(int64_t nodes) { return (nodes - 1) / 2; }

enum { SCENE_BRANCHES = 4, STEP_MICROSECONDS = 100 };

/* An object of the host's, which a script's value keeps alive. Only its count changes. */
enum { ENTITY_COUNT = 1000 };
typedef struct {
  int64_t id, count;
} entity;

/* Gives each its index as its id, and a count of one. */
void entities_make(entity all[ENTITY_COUNT]);

/* Whether every count is one again. */
bool entities_are_released(const entity all[ENTITY_COUNT]);

/* == Tables and sequences == */

enum { WORD_COUNT = 20000, CACHE_SIZE = 2000, ID_COUNT = 10000, QUEUE_LENGTH = 1000 };

/* From 4 to 12 letters, and a NUL. No two words are equal. */
typedef struct {
  char bytes[15];
  uint8_t length;
} word;
extern word words[WORD_COUNT];

static inline const word *counted_word(int64_t turn) { return &words[pick(turn, WORD_COUNT)]; }

/* The word that this turn adds to the cache. It leaves CACHE_SIZE turns later. */
static inline const word *cached_word(int64_t turn) { return &words[turn % WORD_COUNT]; }

/* Too far apart for an array, and below 2^31. */
static inline int32_t sparse_id(int64_t turn) {
  return 100003 * (1 + (int32_t)pick(turn, ID_COUNT));
}

/* == Text == */

extern const char string_source[];
static inline const char *string_start(int64_t turn) { return string_source + (turn >> 4 & 31); }
static inline size_t string_length(int64_t turn) { return 10 + (size_t)(turn & 15); }
static inline int64_t string_digest(const char *bytes, size_t length) {
  return (int64_t)length + bytes[length - 1];
}

/* Small letters. A piece of up to PACKET_BYTES may start at any `piece_start`. */
enum { PROSE_BYTES = 65536, PACKET_BYTES = 64 };
extern char prose[PROSE_BYTES];
static inline size_t piece_start(int64_t n) { return pick(n, PROSE_BYTES - PACKET_BYTES); }
static inline size_t piece_length(int64_t n) { return 4 + (size_t)(n % 7); }

/* Depends on both pieces, and on their order. */
static inline int64_t joined_digest(const char *bytes, size_t length) {
  return 2 * bytes[0] + string_digest(bytes, length);
}

static inline void copy_in_capitals(char *to, const char *small_letters, size_t length) {
  for (size_t i = 0; i < length; i++)
    to[i] = (char)(small_letters[i] - 'a' + 'A');
}

static inline int32_t formatted_integer(int64_t turn) { return (int32_t)(turn * 37 & INT32_MAX); }

/* UTF-8 of more than CLIP_LENGTH characters, all of them below U+10000. */
enum { LABEL_COUNT = 4, CLIP_LENGTH = 10 };
typedef struct {
  const char *bytes;
  size_t length;
} label;
extern const label labels[LABEL_COUNT];

/* A packet gets its turn's number at STAMP_OFFSET. The word at READ_OFFSET is half stamp. */
enum { STAMP_OFFSET = 4, READ_OFFSET = 2 };

/* == Failures == */

#define FAILURE_MESSAGE "the index is out of range"
static inline int64_t message_digest(const char *message) {
  return message[0] + message[sizeof FAILURE_MESSAGE - 2];
}

/* == JSON == */

enum { RECORD_VALUES = 14 };

/* A compact array of records with this many values in all, in a string for the caller to free. It
 * is in the form in which every engine writes it. */
char *json_make(int64_t values, size_t *length);

#endif
