/* tn_value_next: every entry once, in order, whatever happens to the container meanwhile. */
#include "lifetimes.h"
#include "seeded_dice.h"

#define TEMP(value) tn_temp(heap, MUST(value))
#define PARSED(json) TEMP(tn_json_parse(heap, json, strlen(json)))

/* The rest of a walk, as the JSON of its keys and values in turn. */
static TN_OWNED tn_value rest_of(tn_heap *heap, tn_value container, tn_cursor cursor) {
  tn_value seen = TEMP(tn_array(heap)), key, value;
  while (tn_value_next(heap, container, &cursor, &key, &value)) {
    CHECK_OK(tn_array_push(heap, seen, TEMP(key)));
    CHECK_OK(tn_array_push(heap, seen, TEMP(value)));
  }
  CHECK(!tn_value_next(heap, container, &cursor, NULL, NULL));
  return tn_json_stringify(heap, seen);
}

static const tn_cursor START = {{0}};
#define CHECK_WALK(container, json) CHECK_STRING(rest_of(heap, container, START), json)

static void arrays_and_lists_go_by_index(tn_heap *heap) {
  tn_value array = PARSED("[\"a\",2]"), items[] = {array, NO_VALUE};
  set_named(heap, array, "no item", NO_VALUE);
  CHECK_WALK(array, "[0,\"a\",1,2]");
  CHECK_WALK(TEMP(tn_list(heap, items, 2)), "[0,[\"a\",2],1,null]");
  CHECK_WALK(TEMP(tn_array(heap)), "[]");
  CHECK_WALK(TEMP(tn_list(heap, NULL, 0)), "[]");
}

static void the_others_give_their_own_entries_in_insertion_order(tn_heap *heap) {
  tn_value object = PARSED("{\"2\":1,\"1\":2}"), dict = TEMP(tn_dict(heap));
  tn_value error = TEMP(tn_error(heap, TN_ERROR_TYPE, "bad"));
  CHECK_OK(tn_object_set_proto(heap, object, PARSED("{\"inherited\":0}")));
  CHECK_WALK(object, "[\"2\",1,\"1\",2]");
  CHECK_WALK(dict, "[]");
  CHECK_WALK(error, "[]");
  for (int i = 2; i > 0; i--)
    CHECK_OK(tn_dict_put(heap, &dict, TEMP(tn_int(heap, i)), NO_VALUE));
  CHECK_WALK(dict, "[\"2\",null,\"1\",null]");
  give_named(heap, error, "line", tn_int(heap, 3));
  CHECK_WALK(error, "[\"line\",3]");
}

HANDLER(never_called) { FAIL("a trap has run"); }

static void the_target_of_a_proxy_answers(tn_heap *heap) {
  tn_value traps = TEMP(tn_object(heap));
  give_named(heap, traps, "keys", tn_function(heap, never_called, NULL));
  give_named(heap, traps, "get", tn_function(heap, never_called, NULL));
  tn_value inner = TEMP(tn_proxy(heap, PARSED("{\"a\":1}"), traps));
  CHECK_WALK(TEMP(tn_proxy(heap, inner, traps)), "[\"a\",1]");
  CHECK_WALK(TEMP(tn_proxy(heap, PARSED("[5]"), traps)), "[0,5]");
}

static void an_entry_is_owned_and_a_cursor_owns_nothing(tn_heap *heap) {
  holdings before = holdings_of(heap);
  fate f = {0};
  tn_value object = tn_object(heap), key, value;
  give_named(heap, object, "a key of some length", watched(heap, &f));
  give_named(heap, object, "b", tn_array(heap));
  tn_cursor first = START, second = START;
  CHECK(tn_value_next(heap, object, &first, &key, NULL));
  CHECK(tn_value_next(heap, object, &second, NULL, &value));
  tn_value_free(heap, object);
  CHECK_STRING(key, "a key of some length");
  CHECK_FATE(f, 0, 0);
  tn_value_free(heap, value);
  CHECK_FATE(f, 0, 1);
  CHECK_HOLDINGS(before);
}

static void check_gives_nothing(tn_heap *heap, tn_value container, tn_cursor *cursor) {
  tn_value key = {1}, value = {1};
  CHECK(!tn_value_next(heap, container, cursor, &key, &value));
  CHECK(key.bits == 0 && value.bits == 0);
}

static void the_end_and_every_failure_store_undefined(tn_heap *heap) {
  tn_cursor cursor = START;
  tn_value dead = tn_array(heap);
  tn_value_free(heap, dead);
  check_gives_nothing(heap, TEMP(tn_object(heap)), &cursor);
  check_gives_nothing(heap, tn_temp(heap, tn_throw(heap, "passed on")), &cursor);
  CHECK_MISUSE(check_gives_nothing(heap, PARSED("[1]"), NULL), TN_REPORT_ARGUMENT, "cursor");
  // tenure-check: ignore[use-after-free] that is the subject
  CHECK_MISUSE(check_gives_nothing(heap, dead, &cursor), TN_REPORT_FREED, "tn_value_next");
  tn_value others[] = {NO_VALUE, TEMP(tn_int(heap, 1)), TEMP(string_of(heap, "a b")),
                       TEMP(tn_bytes(heap, "ab", 2)), TEMP(tn_weak(heap, PARSED("{}")))};
  for (size_t i = 0; i < COUNT(others); i++)
    CHECK_MISUSE(check_gives_nothing(heap, others[i], &cursor), TN_REPORT_TYPE, "expected");
  CHECK(memcmp(&cursor, &START, sizeof cursor) == 0);
}

static void an_array_that_changes_is_read_at_the_next_index(tn_heap *heap) {
  tn_value array = PARSED("[10,11,12]");
  tn_cursor cursor = START;
  CHECK(tn_value_next(heap, array, &cursor, NULL, NULL));
  CHECK_OK(tn_array_replace(heap, array, 0, 1, NULL, 0));
  CHECK_STRING(rest_of(heap, array, cursor), "[1,12]");
  CHECK_OK(tn_array_replace(heap, array, 0, SIZE_MAX, NULL, 0));
  CHECK(!tn_value_next(heap, array, &cursor, NULL, NULL));
  CHECK_OK(tn_array_set(heap, array, 1, NO_VALUE));
  CHECK_STRING(rest_of(heap, array, cursor), "[1,null]");
}

static void a_walk_needs_no_room_under_the_limit(tn_heap *heap) {
  tn_value object = PARSED("{\"a\":1,\"b\":2,\"c\":3,\"d\":4,\"e\":5,\"f\":6}"), key, value;
  tn_heap_set_limit(heap, 1);
  tn_cursor cursor = START;
  int64_t count = 0;
  while (tn_value_next(heap, object, &cursor, &key, &value)) {
    CHECK_OK(tn_object_delete(heap, object, key));
    tn_value_free(heap, key);
    CHECK_INT(value, ++count);
  }
  CHECK_EQ(count, 6);
}

static void a_cursor_of_any_bits_stays_inside_the_container(tn_heap *heap) {
  tn_value containers[] = {PARSED("[1,1]"), PARSED("{\"a\":1}"),
                           PARSED("{\"a\":1,\"b\":1,\"c\":1,\"d\":1,\"e\":1,\"f\":1}")};
  static const uint64_t WORDS[] = {0, 1, 2, 7, 8, UINT32_MAX, 1ull << 32, 1ull << 63, UINT64_MAX};
  for (size_t i = 0; i < COUNT(containers) * COUNT(WORDS) * COUNT(WORDS); i++) {
    tn_cursor cursor = {{WORDS[i % COUNT(WORDS)], WORDS[i / COUNT(WORDS) % COUNT(WORDS)]}};
    tn_value container = containers[i / COUNT(WORDS) / COUNT(WORDS)], value;
    for (int laps = 0; tn_value_next(heap, container, &cursor, NULL, &value); laps++) {
      CHECK(laps < 6);
      CHECK_INT(value, 1);
    }
  }
}

/* == Against a model == */

enum { MAX_KEYS = 200, WALKS = 3 };

/* Each entry's value is its serial number, so a walk is right if it always gives the least serial
 * that is present and greater than its last. */
typedef struct {
  tn_value container, sharer;
  bool is_dict;
  size_t keys;
  int64_t serials[MAX_KEYS], made; /* 0 for a key that is absent */
  tn_cursor cursors[WALKS];
  int64_t last_seen[WALKS];
} model;

static void put(tn_heap *heap, model *m, size_t k) {
  m->serials[k] = m->serials[k] ? m->serials[k] : ++m->made;
  tn_value key = TEMP(tn_int(heap, (int64_t)k)), serial = TEMP(tn_int(heap, m->serials[k]));
  CHECK_OK(m->is_dict ? tn_dict_put(heap, &m->container, key, serial)
                      : tn_object_set(heap, m->container, key, serial));
}

static void take_out(tn_heap *heap, model *m, size_t k) {
  m->serials[k] = 0;
  tn_value key = TEMP(tn_int(heap, (int64_t)k));
  CHECK_OK(m->is_dict ? tn_dict_remove(heap, &m->container, key)
                      : tn_object_delete(heap, m->container, key));
}

static void step(tn_heap *heap, model *m, size_t walk) {
  int64_t want = INT64_MAX;
  for (size_t k = 0; k < m->keys; k++)
    if (m->serials[k] > m->last_seen[walk] && m->serials[k] < want)
      want = m->serials[k];
  tn_value value;
  if (tn_value_next(heap, m->container, &m->cursors[walk], NULL, &value)) {
    CHECK_INT(value, m->last_seen[walk] = want);
    return;
  }
  CHECK_EQ(want, INT64_MAX);
  if (walk > 0) { /* the first waits at the end for more */
    m->cursors[walk] = START;
    m->last_seen[walk] = 0;
  }
}

/* What closes a dict's gaps, or makes its next mutator copy it. */
static void disturb(tn_heap *heap, model *m, dice *d) {
  size_t length;
  if (!m->is_dict) {
    CHECK_OK(tn_object_keys(heap, m->container));
  } else if (roll(d, 3) == 0) {
    CHECK_OK(tn_list_length(heap, m->container, &length));
  } else if (roll(d, 2) == 0) {
    CHECK_OK(tn_dict_key_at(heap, m->container, roll(d, m->keys)));
  } else {
    tn_value_free(heap, m->sharer);
    m->sharer = tn_value_copy(heap, m->container);
  }
}

static void an_entry_that_stays_is_seen_exactly_once(tn_heap *heap) {
  static const size_t SIZES[] = {1, 2, 3, 5, 9, 40, MAX_KEYS};
  for (uint64_t seed = 0; seed < 140; seed++) {
    dice d = {seed};
    model m = {.is_dict = seed % 2, .keys = SIZES[seed % COUNT(SIZES)]};
    tn_scope scope = tn_scope_open(heap);
    m.container = m.is_dict ? tn_dict(heap) : tn_object(heap);
    size_t quiet = roll(&d, 3 * m.keys), removals = 2 + roll(&d, 8);
    for (size_t turn = 0; turn < 100 + 15 * m.keys; turn++) {
      size_t action = roll(&d, 20);
      if (action < removals)
        take_out(heap, &m, roll(&d, m.keys));
      else if (action < 14)
        put(heap, &m, roll(&d, m.keys));
      else if (action == 14)
        disturb(heap, &m, &d);
      else if (turn >= quiet)
        step(heap, &m, roll(&d, WALKS));
    }
    tn_value_free(heap, m.container);
    tn_value_free(heap, m.sharer);
    tn_scope_close(heap, scope);
  }
}

int main(void) {
  RUN(arrays_and_lists_go_by_index);
  RUN(the_others_give_their_own_entries_in_insertion_order);
  RUN(the_target_of_a_proxy_answers);
  RUN(an_entry_is_owned_and_a_cursor_owns_nothing);
  RUN(the_end_and_every_failure_store_undefined);
  RUN(an_array_that_changes_is_read_at_the_next_index);
  RUN(a_walk_needs_no_room_under_the_limit);
  RUN(a_cursor_of_any_bits_stays_inside_the_container);
  RUN(an_entry_that_stays_is_seen_exactly_once);
}
