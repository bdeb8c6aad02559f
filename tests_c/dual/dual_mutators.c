/* Copy on write: a mutator works in place when it can, and no other holder ever sees it. */
/* variants: linked slow check asan */
#include "dual_values.h"
#include "seeded_dice.h"

typedef enum {
  INT_ADD,
  STRING_APPEND,
  BYTES_WRITE,
  LIST_APPEND,
  LIST_REPLACE,
  DICT_PUT,
  DICT_REMOVE,
  CUSTOM_MODIFY,
  INVALIDATE_STRING,
  MUTATORS
} mutator;

static const tn_form *form;

/* `operand` is the item or the key, and `n` the number or the position. */
static TN_OWNED tn_value mutate(tn_heap *heap, mutator which, tn_value *value, tn_value operand,
                                size_t n) {
  static const char *const tails[] = {"7", " 8", " k", "\u00e9", " {"};
  switch (which) {
  case INT_ADD:
    return tn_int_add(heap, value, (int64_t)n + 1);
  case STRING_APPEND:
    return tn_string_append(heap, value, tails[n % 5], strlen(tails[n % 5]));
  case BYTES_WRITE:
    return tn_bytes_write(heap, value, n, "9", 1);
  case LIST_APPEND:
    return tn_list_append(heap, value, operand);
  case LIST_REPLACE:
    return tn_list_replace(heap, value, n / 2, 1 + n % 2, &operand, 1);
  case DICT_PUT:
    return tn_dict_put(heap, value, operand, operand);
  case DICT_REMOVE:
    return tn_dict_remove(heap, value, operand);
  case CUSTOM_MODIFY: {
    void *data = NULL;
    tn_value result = tn_custom_modify(heap, value, form, &data);
    if (data)
      ((point *)data)->y ^= (long)n + 1;
    return result;
  }
  default:
    return tn_value_invalidate_string(heap, value);
  }
}

/* With the operand "1" and n = 0. */
static const struct {
  const char *before, *after;
  int kind;
} examples[MUTATORS] = {
    [INT_ADD] = {"4611686018427387904", "4611686018427387905", TN_KIND_INT},
    [STRING_APPEND] = {"ab", "ab7", TN_KIND_STRING},
    [BYTES_WRITE] = {"ab", "9b", TN_KIND_BYTES},
    [LIST_APPEND] = {"a b", "a b 1", TN_KIND_LIST},
    [LIST_REPLACE] = {"a b", "1 b", TN_KIND_LIST},
    [DICT_PUT] = {"1 a 2 b", "1 1 2 b", TN_KIND_DICT},
    [DICT_REMOVE] = {"1 a 2 b", "2 b", TN_KIND_DICT},
    [CUSTOM_MODIFY] = {"3 4", "3 5", TN_KIND_CUSTOM},
    [INVALIDATE_STRING] = {"a  b", "a b", TN_KIND_LIST},
};

/* The example as a string that has been read as its type, or else as a value of that very kind. */
static TN_OWNED tn_value example(tn_heap *heap, mutator which, bool native) {
  tn_value value = string_of(heap, examples[which].before);
  int kind = examples[which].kind;
  if (kind == TN_KIND_INT)
    read_int(heap, value);
  else if (kind == TN_KIND_CUSTOM)
    read_point(heap, value, form);
  else if (kind != TN_KIND_STRING)
    measure(heap,
            kind == TN_KIND_BYTES  ? tn_bytes_length
            : kind == TN_KIND_LIST ? tn_list_length
                                   : tn_dict_length,
            value);
  if (native && which != INVALIDATE_STRING) {
    CHECK_OK(tn_value_invalidate_string(heap, &value));
    CHECK_EQ(tn_value_kind(heap, value), kind);
  }
  return value;
}

static void every_mutator_works_in_place_on_an_unshared_value(tn_heap *heap) {
  form = point_form(heap);
  tn_value one = TEMP(tn_key(heap, "1"));
  for (mutator which = 0; which < MUTATORS; which++) {
    tn_value value = example(heap, which, true), copy = tn_value_copy(heap, value);
    CHECK(tn_value_is_shared(heap, value));
    tn_value_free(heap, copy);
    CHECK(!tn_value_is_shared(heap, value));
    uint64_t made = values_made(heap);
    CHECK_OK(mutate(heap, which, &value, one, 0));
    CHECK_EQ(values_made(heap), made);
    CHECK_EQ(tn_value_kind(heap, value), examples[which].kind);
    CHECK_STRING(value, examples[which].after);
  }
  CHECK_EQ(points.calls[DUPLICATE], 0);
}

typedef enum { REFERENCE, DUPLICATED, PROPERTY, ARRAY, IN_LIST, IN_DICT, THROWN, HOLDERS } holder;

static TN_OWNED tn_value hold(tn_heap *heap, holder how, tn_value value) {
  tn_value container = how == REFERENCE    ? tn_value_copy(heap, value)
                       : how == DUPLICATED ? tn_value_duplicate(heap, value)
                       : how == IN_LIST    ? tn_list(heap, &value, 1)
                       : how == IN_DICT    ? tn_dict(heap)
                       : how == THROWN     ? tn_throw_value(heap, value)
                                           : tn_array(heap);
  if (how == PROPERTY)
    set_named(heap, container, "held", value);
  if (how == ARRAY)
    CHECK_OK(tn_array_push(heap, container, value));
  if (how == IN_DICT)
    CHECK_OK(tn_dict_put(heap, &container, TEXT("held"), value));
  return container;
}

static TN_OWNED tn_value held(tn_heap *heap, holder how, tn_value container) {
  return how == PROPERTY  ? get_named(heap, container, "held")
         : how == ARRAY   ? tn_array_get(heap, container, 0)
         : how == IN_LIST ? tn_list_get(heap, container, 0)
         : how == IN_DICT ? tn_dict_value_at(heap, container, 0)
         : how == THROWN  ? tn_exception_value(heap, container)
                          : tn_value_copy(heap, container);
}

/* The text could be a stale witness, so the internal form is asked too. */
static void check_untouched(tn_heap *heap, mutator which, TN_TAKES tn_value value) {
  CHECK_READS(value, examples[which].before);
  CHECK_OK(tn_value_invalidate_string(heap, &value));
  CHECK_STRING(value, which == INVALIDATE_STRING ? examples[which].after : examples[which].before);
}

static void no_reference_or_container_sees_a_mutator(tn_heap *heap) {
  form = point_form(heap);
  tn_value one = TEXT("1");
  for (mutator which = 0; which < MUTATORS; which++) {
    for (int i = 0; i < 2 * HOLDERS; i++) {
      tn_value value = example(heap, which, i % 2), container = hold(heap, i / 2, value);
      CHECK_EQ(tn_value_is_shared(heap, value), i / 2 != DUPLICATED);
      CHECK_OK(mutate(heap, which, &value, one, 0));
      CHECK(!tn_value_is_shared(heap, value));
      CHECK_STRING(value, examples[which].after);
      check_untouched(heap, which, held(heap, i / 2, container));
      tn_value_free(heap, container);
    }
  }
}

static void no_key_sees_a_mutator(tn_heap *heap) {
  form = point_form(heap);
  tn_value one = TEXT("1");
  for (mutator which = 0; which < MUTATORS; which++) {
    const char *name = examples[which].before;
    tn_value object = tn_object(heap), dict = tn_dict(heap), key = example(heap, which, true);
    CHECK_OK(tn_object_set(heap, object, key, one));
    CHECK_OK(tn_dict_put(heap, &dict, key, one));
    tn_value names = MUST(tn_object_keys(heap, object));
    tn_value keys[] = {key, tn_key(heap, name), tn_dict_key_at(heap, dict, 0),
                       tn_array_pop(heap, names)};
    for (size_t i = 0; i < COUNT(keys); i++) {
      CHECK_OK(mutate(heap, which, &keys[i], one, 0));
      CHECK_SAME(get_named(heap, object, name), one);
      CHECK_SAME(tn_dict_get(heap, dict, TEXT(name)), one);
      CHECK_STRING(tn_dict_key_at(heap, dict, 0), name);
      tn_value_free(heap, keys[i]);
    }
    tn_value_free(heap, names);
    tn_value_free(heap, dict);
    tn_value_free(heap, object);
  }
}

static void the_only_reference_to_an_interned_string_does_not_change_the_key(tn_heap *heap) {
  tn_value key = tn_key(heap, "name");
  CHECK_OK(tn_string_append(heap, &key, "d", 1));
  CHECK_STRING(tn_key(heap, "name"), "name");
  CHECK_SAME(tn_key(heap, "named"), key);
  tn_value_free(heap, key);
}

static tn_value mutate_argument(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  mutator which = *(mutator *)info->data;
  CHECK_EQ(argc, 2);
  tn_value borrowed = argv[0], own = tn_value_copy(heap, argv[0]);
  CHECK_REFUSED(mutate(heap, which, &borrowed, argv[1], 0), TN_REPORT_BORROWED, "mutated");
  CHECK_OK(mutate(heap, which, &own, argv[1], 0));
  return own;
}

static void the_caller_who_lent_a_value_does_not_see_a_mutator(tn_heap *heap) {
  form = point_form(heap);
  mutator which;
  tn_value function = TEMP(tn_function(heap, mutate_argument, &which));
  for (which = 0; which < MUTATORS; which++) {
    tn_value argv[] = {example(heap, which, true), TEXT("1")};
    CHECK_STRING(tn_call(heap, function, NO_VALUE, argv, 2), examples[which].after);
    check_untouched(heap, which, argv[0]);
  }
}

static void a_mutated_temporary_is_still_released_by_its_scope(tn_heap *heap) {
  form = point_form(heap);
  holdings before = holdings_of(heap);
  tn_scope scope = tn_scope_open(heap);
  for (mutator which = 0; which < MUTATORS; which++) {
    tn_value shared = TEMP(example(heap, which, false)), value = TEMP(tn_value_copy(heap, shared));
    CHECK_OK(mutate(heap, which, &value, TEXT("1"), 0));
    CHECK_READS(value, examples[which].after);
  }
  tn_scope_close(heap, scope);
  CHECK_HOLDINGS(before);
}

/* Such a value may have no slot of its own to keep the mutator's result in. */
static void a_small_temporary_that_grows_is_still_released_by_its_scope(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_scope scope = tn_scope_open(heap);
  tn_value list = INT(1), sum = INT(1);
  CHECK_OK(tn_list_append(heap, &list, sum));
  CHECK_OK(tn_int_add(heap, &sum, INT64_MAX - 1));
  CHECK_READS(list, "1 1");
  tn_scope_close(heap, scope);
  CHECK_HOLDINGS(before);
}

static void a_mutator_refuses_a_null_or_freed_reference(tn_heap *heap) {
  form = point_form(heap);
  tn_value one = TEXT("1");
  for (mutator which = 0; which < MUTATORS; which++) {
    tn_value value = example(heap, which, true);
    tn_value_free(heap, value);
    CHECK_REFUSED(mutate(heap, which, NULL, one, 0), TN_REPORT_ARGUMENT, "NULL");
    CHECK_REFUSED(mutate(heap, which, &value, one, 0), TN_REPORT_FREED, "");
  }
}

static void a_value_may_be_put_into_itself(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value list = string_of(heap, "a"), dict = tn_dict(heap), text = string_of(heap, "ab");
  for (int i = 0; i < 3; i++)
    CHECK_OK(tn_list_append(heap, &list, list));
  CHECK_READS(list, "a a {a a} {a a {a a}}");
  CHECK_OK(tn_list_replace(heap, &list, 1, 3, &list, 1));
  CHECK_STRING(list, "a {a a {a a} {a a {a a}}}");
  for (int i = 0; i < 2; i++)
    CHECK_OK(tn_dict_put(heap, &dict, dict, dict));
  CHECK_STRING(dict, "{} {} {{} {}} {{} {}}");
  for (int i = 0; i < 16; i++) {
    size_t length;
    const char *own = tn_string_bytes(heap, text, &length);
    CHECK_OK(tn_string_append(heap, &text, own, length));
  }
  CHECK_EQ(strspn(tn_string_bytes(heap, text, NULL), "ab"), 2 << 16);
  tn_value_free(heap, text);
  CHECK_HOLDINGS(before);
}

/* == The property == */

enum { POOL = 6, MOVES = 60, SEEDS = 60, LONGEST = 2000 };

/* The text as a fresh string. It is taken from a duplicate, so the value gains no string form. */
static TN_OWNED tn_value text_apart(tn_heap *heap, tn_value value) {
  tn_value twin = MUST(tn_value_duplicate(heap, value));
  tn_value text = MUST(tn_string_range(heap, twin, 0, SIZE_MAX));
  tn_value_free(heap, twin);
  return text;
}

static void check_same_text(tn_heap *heap, TN_TAKES tn_value got, TN_TAKES tn_value want) {
  if (tn_value_is_exception(heap, want)) {
    CHECK_THROWS(got, tn_error_kind(heap, want), "");
  } else if (tn_value_is_undefined(heap, want)) {
    CHECK_KIND(got, TN_KIND_UNDEFINED);
  } else {
    CHECK_SAME(text_apart(heap, got), TEMP(text_apart(heap, want)));
    tn_value_free(heap, got);
  }
  tn_value_free(heap, want);
}

/* Gives the value an internal form of the dice's choice, and answers from that form. */
static TN_OWNED tn_value read_somehow(tn_heap *heap, tn_value value, size_t how) {
  int64_t integer;
  size_t length;
  void *data;
  char bytes[LONGEST * 4];
  switch (how) {
  case 0:
    return tn_ok(heap, tn_value_to_int(heap, value, &integer)) ? tn_int(heap, integer)
                                                               : tn_undefined(heap);
  case 1:
    return tn_list_range(heap, value, 0, SIZE_MAX);
  case 2:
    return tn_ok(heap, tn_dict_length(heap, value, &length))
               ? tn_dict_value_at(heap, value, length - 1)
               : tn_undefined(heap);
  case 3:
    if (!tn_ok(heap, tn_bytes_length(heap, value, &length)) || length > sizeof bytes)
      return tn_undefined(heap);
    CHECK_OK(tn_bytes_read(heap, value, 0, bytes, length));
    return tn_bytes(heap, bytes, length);
  default:
    return tn_ok(heap, tn_value_to_custom(heap, value, form, &data))
               ? tn_int(heap, ((point *)data)->y)
               : tn_undefined(heap);
  }
}

static TN_OWNED tn_value newcomer(tn_heap *heap, dice *d, tn_value other) {
  switch (roll(d, 8)) {
  case 0:
    return tn_int(heap, (int64_t)roll(d, 3));
  case 1:
    return tn_key(heap, "1");
  case 2:
    return tn_value_duplicate(heap, other);
  case 3:
    return tn_list(heap, (tn_value[]){other, other}, 2);
  case 4: {
    tn_value item = roll(d, 2) ? tn_list_get(heap, other, 0) : tn_dict_key_at(heap, other, 0);
    if (!tn_value_is_exception(heap, item) && !tn_value_is_undefined(heap, item))
      return item;
    tn_value_free(heap, item);
    return tn_value_copy(heap, other);
  }
  default:
    return example(heap, roll(d, MUTATORS), roll(d, 2));
  }
}

/* Each value in a pool that shares freely is held to a string that shares nothing. */
static void play_seed(tn_heap *heap, uint64_t seed, int changes[MUTATORS]) {
  dice d = {seed};
  tn_value pool[POOL], texts[POOL];
  for (size_t i = 0; i < POOL; i++)
    texts[i] = text_apart(heap, pool[i] = example(heap, roll(&d, MUTATORS), i % 2));
  for (int move = 0; move < MOVES; move++) {
    tn_scope scope = tn_scope_open(heap);
    size_t a = roll(&d, POOL), b = roll(&d, POOL), n = roll(&d, 5);
    mutator which = roll(&d, MUTATORS);
    if (roll(&d, 3) == 0 || measure(heap, tn_string_length, texts[a]) > LONGEST) {
      tn_value next = roll(&d, 3) ? newcomer(heap, &d, pool[b]) : tn_value_copy(heap, pool[b]);
      tn_value_free(heap, pool[a]);
      pool[a] = next;
    } else {
      tn_value copy = roll(&d, 2) ? TEMP(tn_value_copy(heap, pool[a])) : texts[a];
      tn_value operand = roll(&d, 2) ? pool[b] : TEXT("1"), model = text_apart(heap, pool[a]);
      bool done = tn_ok(heap, mutate(heap, which, &model, TEMP(text_apart(heap, operand)), n));
      CHECK_EQ(tn_ok(heap, mutate(heap, which, &pool[a], operand, n)), done);
      if (which != INVALIDATE_STRING)
        CHECK_SAME(text_apart(heap, pool[a]), TEMP(text_apart(heap, model)));
      CHECK_SAME(text_apart(heap, copy), texts[a]);
      check_same_text(heap, read_somehow(heap, copy, n), read_somehow(heap, texts[a], n));
      changes[which] += !tn_value_same(heap, TEMP(text_apart(heap, pool[a])), texts[a]);
      tn_value_free(heap, model);
    }
    tn_value_free(heap, texts[a]);
    texts[a] = text_apart(heap, pool[a]);
    for (size_t i = 0; i < POOL; i++)
      CHECK_SAME(text_apart(heap, pool[i]), texts[i]);
    check_same_text(heap, read_somehow(heap, pool[b], n), read_somehow(heap, texts[b], n));
    tn_scope_close(heap, scope);
  }
  for (size_t i = 0; i < POOL; i++) {
    tn_value_free(heap, pool[i]);
    tn_value_free(heap, texts[i]);
  }
}

static void for_every_mutator_a_copy_made_before_is_unchanged(tn_heap *heap) {
  form = point_form(heap);
  holdings before = holdings_of(heap);
  int changes[MUTATORS] = {0};
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    static char name[64];
    snprintf(name, sizeof name, "the property test, seed %d", (int)seed);
    check_test_name = name;
    play_seed(heap, seed, changes);
    CHECK_HOLDINGS(before);
  }
  for (mutator which = 0; which < MUTATORS; which++)
    CHECK(changes[which] >= 5);
}

int main(void) {
  RUN(every_mutator_works_in_place_on_an_unshared_value);
  RUN(no_reference_or_container_sees_a_mutator);
  RUN(no_key_sees_a_mutator);
  RUN(the_only_reference_to_an_interned_string_does_not_change_the_key);
  RUN(the_caller_who_lent_a_value_does_not_see_a_mutator);
  RUN(a_mutated_temporary_is_still_released_by_its_scope);
  RUN(a_small_temporary_that_grows_is_still_released_by_its_scope);
  RUN(a_mutator_refuses_a_null_or_freed_reference);
  RUN(a_value_may_be_put_into_itself);
  RUN(for_every_mutator_a_copy_made_before_is_unchanged);
}
