#include "inputs.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"

const char *const field_names[WIDE_FIELD_COUNT] = {"x",     "y",     "width",  "height",
                                                   "depth", "speed", "weight", "colour",
                                                   "angle", "layer", "health", "score"};
const char string_source[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

#define LABEL(text)                                                                                \
  { text, sizeof text - 1 }
const label labels[LABEL_COUNT] = {
    LABEL("Größe der Übersicht ändern"),
    LABEL("Сохранить файл как"),
    LABEL("名前を付けてファイルを保存する"),
    LABEL("Prix réduit : 12 € la pièce"),
};

char prose[PROSE_BYTES];
word words[WORD_COUNT];

enum { LETTERS = 26 };

/* The last four letters spell the word's index, which keeps the words apart. */
static void make_word(word *made, int index) {
  made->length = (uint8_t)(4 + index % 9);
  memcpy(made->bytes, prose + piece_start(index), made->length);
  for (int place = 1; place <= 4; place++, index /= LETTERS)
    made->bytes[made->length - place] = (char)('a' + index % LETTERS);
}

void inputs_make(void) {
  unsigned short seed[3] = {1, 2, 3};
  for (int i = 0; i < PROSE_BYTES; i++)
    prose[i] = (char)('a' + nrand48(seed) % LETTERS);
  for (int i = 0; i < WORD_COUNT; i++)
    make_word(&words[i], i);
}

void entities_make(entity all[ENTITY_COUNT]) {
  for (int i = 0; i < ENTITY_COUNT; i++)
    all[i] = (entity){.id = i, .count = 1};
}

bool entities_are_released(const entity all[ENTITY_COUNT]) {
  for (int i = 0; i < ENTITY_COUNT; i++)
    if (all[i].count != 1)
      return false;
  return true;
}

char *json_make(int64_t values, size_t *length) {
  enum { MOST_RECORD_BYTES = 320 };
  int64_t records = values / RECORD_VALUES;
  char *text = malloc((size_t)(records + 1) * MOST_RECORD_BYTES), *next = text;
  REQUIRE(text != NULL && records > 0);
  for (int64_t i = 0; i < records; i++)
    next +=
        sprintf(next,
                "%c{\"id\":%" PRId64 ",\"name\":\"%s %s\",\"active\":%s,\"price\":%u.%s,"
                "\"tags\":[\"%s\",\"%s\"],\"place\":{\"x\":%u,\"y\":-%u},\"note\":\"%s\","
                "\"parent\":null,\"stock\":%u}",
                i == 0 ? '[' : ',', i, cached_word(i)->bytes, counted_word(i)->bytes,
                i % 3 ? "true" : "false", pick(i, 1000), i % 2 ? "25" : "5", words[i % 50].bytes,
                words[i % 37].bytes, pick(i, 4096), 1 + pick(i, 999),
                i % 4 ? "in stock, and ships within two days" : labels[i / 4 % LABEL_COUNT].bytes,
                pick(i, 100));
  *length = (size_t)(stpcpy(next, "]") - text);
  return text;
}
