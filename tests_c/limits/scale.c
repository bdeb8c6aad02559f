/* A million of everything. Work that is not linear would run into the test's time limit. */
/* variants: linked slow check */
#include "lifetimes.h"

/* The slow and checked variants take the same paths, at a size that still overflows any recursion.
 */
static int million = 1000000;

enum link { PROPERTY, ITEM, PROTOTYPE, PROXY, LIST, LINKS };

static TN_OWNED tn_value link_to(tn_heap *heap, enum link link, tn_value key, tn_value next,
                                 tn_value end) {
  if (link == PROXY)
    return tn_proxy(heap, next, end);
  if (link == LIST)
    return tn_list(heap, &next, 1);
  tn_value node = link == ITEM ? tn_array(heap) : tn_object(heap);
  CHECK(tn_ok(heap, link == ITEM       ? tn_array_push(heap, node, next)
                    : link == PROPERTY ? tn_object_set(heap, node, key, next)
                                       : tn_object_set_proto(heap, node, next)));
  return node;
}

static TN_OWNED tn_value chain_to(tn_heap *heap, enum link link, tn_value end, int length) {
  tn_value head = tn_value_copy(heap, end), key = tn_key(heap, "next");
  for (int i = 0; i < length; i++) {
    tn_value next = head;
    head = link_to(heap, link, key, next, end);
    tn_value_free(heap, next);
  }
  tn_value_free(heap, key);
  return MUST(head);
}

static void release_chains_and_collect_rings(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  for (enum link link = 0; link < LINKS; link++)
    for (int way = 0; way < WAYS; way++) {
      fate f = {0};
      tn_value end = watched(heap, &f);
      tn_value head = chain_to(heap, link, end, link <= PROTOTYPE ? million : million / 10);
      give_named(heap, end, "found", tn_int(heap, 1));
      if (link == PROTOTYPE || link == PROXY)
        CHECK_INT(get_named(heap, head, "found"), 1);
      if (link == PROTOTYPE)
        CHECK_THROWS(tn_object_set_proto(heap, end, head), TN_ERROR_TYPE, "");
      if (way == BY_CYCLE)
        set_named(heap, end, "head", head);
      tn_value_free(heap, end);
      CHECK_EQ(f.freed, 0);
      tn_value_free(heap, head);
      if (way == BY_CYCLE)
        tn_gc_collect(heap);
      CHECK_EQ(f.freed, 1);
      CHECK_HOLDINGS(before);
    }
}

static void chains_and_rings_a_million_deep_go_on_a_small_stack(tn_heap *heap) {
  on_stack_of(128, release_chains_and_collect_rings, heap);
}

static void finalize_a_prototype_chain(tn_heap *heap) {
  fate f = {0};
  tn_value base = finalized_by(heap, record_finalizer, &f);
  tn_value head = chain_to(heap, PROTOTYPE, base, million / 10);
  tn_value_free(heap, base);
  tn_value_free(heap, head);
  CHECK_EQ(f.finalized, million / 10 + 1);
}

static void every_heir_in_a_long_prototype_chain_is_finalized(tn_heap *heap) {
  on_stack_of(128, finalize_a_prototype_chain, heap);
}

enum { HOOKS = 200000 };
static tn_value next_in_line[HOOKS];
static int hooks_run;

static void release_the_next(void *next, tn_heap *heap) {
  hooks_run++;
  tn_value_free(heap, *(tn_value *)next);
}

static void release_a_chain_of_hooks(tn_heap *heap) {
  static const tn_native_info LINK = {sizeof LINK, "link", NULL, release_the_next};
  tn_value head = NO_VALUE;
  for (int i = 0; i < HOOKS; i++) {
    next_in_line[i] = head;
    head = hooked_by(heap, &LINK, &next_in_line[i]);
  }
  tn_value_free(heap, head);
  CHECK_EQ(hooks_run, HOOKS);
}

static void a_chain_of_hooks_goes_in_one_call_on_a_small_stack(tn_heap *heap) {
  on_stack_of(128, release_a_chain_of_hooks, heap);
}

static void an_object_holds_a_million_keys_in_order(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_value object = tn_object(heap);
  char name[16];
  for (int i = 0; i < million; i++) {
    snprintf(name, sizeof name, "k%d", i);
    give_named(heap, object, name, tn_int(heap, i));
  }
  tn_value keys = tn_object_keys(heap, object);
  CHECK_EQ(tn_array_length(heap, keys), million);
  for (int i = 0; i < million; i++) {
    tn_value key = tn_array_get(heap, keys, (size_t)i);
    CHECK_INT(tn_object_get(heap, object, key), i);
    if (i > 0)
      CHECK_OK(tn_object_delete(heap, object, key));
    tn_value_free(heap, key);
  }
  CHECK_STRING(tn_json_stringify(heap, object), "{\"k0\":0}");
  tn_value_free(heap, keys);
  tn_value_free(heap, object);
  CHECK_EQ(holdings_of(heap).values, before.values);
  tn_gc_collect(heap); /* a round that is under way keeps the bytes of the cells it has met */
  CHECK_HOLDINGS(before);
}

/* 2^24 reuses wrap any generation of 8, 16 or 24 bits. */
static void a_stale_reference_is_known_however_often_its_slot_is_reused(tn_heap *heap) {
  tn_value object = tn_object(heap), stale = tn_value_copy(heap, object);
  tn_value_free(heap, stale);
  for (int i = 1; i <= 17 * million; i++) {
    tn_value fresh = tn_value_copy(heap, object);
    CHECK(fresh.bits != stale.bits);
    if ((i & (i - 1)) == 0) {
      // tenure-check: ignore[double-free]
      CHECK_MISUSE(tn_value_free(heap, stale), TN_REPORT_FREED, "");
    }
    tn_value_free(heap, fresh);
  }
  tn_value_free(heap, object);
}

HANDLER(hold_and_panic) {
  tn_gc_lock(heap);
  tn_scope_open(heap);
  tn_value thrown = tn_temp(heap, tn_object(heap));
  CHECK(tn_scratch_alloc(heap, 32));
  tn_panic(heap, tn_value_copy(heap, thrown));
}

static void after_a_million_panics_the_statistics_are_where_they_began(tn_heap *heap) {
  tn_value function = tn_function(heap, hold_and_panic, NULL);
  holdings before = holdings_of(heap);
  for (int i = 0; i < million; i++)
    CHECK(!tn_ok(heap, tn_call(heap, function, function, &function, 1)));
  CHECK_HOLDINGS(before);
  CHECK_EQ(tn_gc_lock(heap), 0);
  tn_value_free(heap, function);
}

static void roots_go_in_any_order_in_constant_time(tn_heap *heap) {
  int count = million / 4;
  tn_value *roots = calloc((size_t)count, sizeof *roots);
  holdings before = holdings_of(heap);
  for (int i = 0; i < count; i++) {
    tn_gc_root(heap, roots[i] = tn_object(heap));
    tn_value_free(heap, roots[i]);
  }
  for (int64_t i = 0; i < count; i++)
    CHECK(tn_gc_unroot(heap, roots[i * 7919 % count]));
  CHECK_HOLDINGS(before);
  free(roots);
}

int main(void) {
  if (checked_mode() || getenv("TENURE_SLOW_PATH"))
    million /= 20;
  RUN(chains_and_rings_a_million_deep_go_on_a_small_stack);
  RUN(every_heir_in_a_long_prototype_chain_is_finalized);
  RUN(a_chain_of_hooks_goes_in_one_call_on_a_small_stack);
  RUN(an_object_holds_a_million_keys_in_order);
  RUN(a_stale_reference_is_known_however_often_its_slot_is_reused);
  RUN(after_a_million_panics_the_statistics_are_where_they_began);
  RUN(roots_go_in_any_order_in_constant_time);
}
