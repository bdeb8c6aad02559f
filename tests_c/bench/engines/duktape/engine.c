/* The workloads on Duktape. Objects are bare, so a write searches no prototype. Keys are interned
 * once and passed as heap pointers, and lasting values sit in stack slots. */
#include <duktape.h>
#include <malloc.h>

#include "engine.h"

/* Stack slots: five keep the keys alive, and SUBJECT is the lasting value that a workload makes. */
enum { SUBJECT = 5 };

enum { STACK_SLOTS = 128 }; /* a tree takes one for each level */

static void *value_key, *owner_key, *peer_key, *left_key, *right_key;
static int64_t finalized;

static void *push_key(duk_context *ctx, const char *name) {
  duk_push_string(ctx, name);
  return duk_get_heapptr(ctx, -1);
}

/* Sets a field of the object on top to the value in a slot. */
static void set_slot(duk_context *ctx, void *key, duk_idx_t value) {
  duk_dup(ctx, value);
  duk_put_prop_heapptr(ctx, -2, key);
}

static void set_integer(duk_context *ctx, void *key, int64_t integer) {
  duk_push_number(ctx, (double)integer);
  duk_put_prop_heapptr(ctx, -2, key);
}

/* For the object on top: its value, and one if its owner is the subject. */
static int64_t digest(duk_context *ctx) {
  duk_get_prop_heapptr(ctx, -1, value_key);
  duk_get_prop_heapptr(ctx, -2, owner_key);
  int64_t sum = (int64_t)duk_get_number(ctx, -2) + duk_strict_equals(ctx, -1, SUBJECT);
  duk_pop_2(ctx);
  return sum;
}

/* Duktape keeps no count of its memory, and a counting allocator would slow it, so ask malloc. */
static size_t bytes_in_use(void) {
  struct mallinfo2 info = mallinfo2();
  return info.uordblks + info.hblkhd;
}

static size_t begin(duk_context *ctx, const trial *run) {
  duk_gc(ctx, 0);
  size_t bytes = bytes_in_use();
  clock_start(run);
  return bytes;
}

static void end(const trial *run, size_t bytes_before) {
  clock_stop(run);
  REQUIRE(bytes_in_use() <= bytes_before + LEFTOVER_BYTES);
}

static int64_t churn(duk_context *ctx, const trial *run) {
  duk_push_bare_object(ctx);
  int64_t sum = 0;
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    duk_push_bare_object(ctx);
    set_integer(ctx, value_key, i);
    set_slot(ctx, owner_key, SUBJECT);
    if (is_sampled(i))
      sum += digest(ctx);
    duk_pop(ctx);
  }
  end(run, bytes);
  return sum;
}

static int64_t field(duk_context *ctx, const trial *run) {
  void *keys[FIELD_COUNT];
  duk_push_bare_object(ctx);
  for (int i = 0; i < FIELD_COUNT; i++) {
    keys[i] = push_key(ctx, field_names[i]);
    duk_push_number(ctx, 0);
    duk_put_prop(ctx, SUBJECT);
  }
  int64_t sum = 0;
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    void *key = keys[i % FIELD_COUNT];
    duk_get_prop_heapptr(ctx, SUBJECT, key);
    double next = duk_get_number(ctx, -1) + 1;
    duk_pop(ctx);
    duk_push_number(ctx, next);
    duk_put_prop_heapptr(ctx, SUBJECT, key);
    sum += (int64_t)next;
  }
  end(run, bytes);
  return sum;
}

static void push_tree(duk_context *ctx, int64_t nodes);

static void set_branch(duk_context *ctx, void *key, int64_t nodes) {
  if (nodes == 0)
    return;
  push_tree(ctx, nodes);
  duk_put_prop_heapptr(ctx, -2, key);
}

static void push_tree(duk_context *ctx, int64_t nodes) {
  duk_push_bare_object(ctx);
  set_branch(ctx, left_key, left_nodes(nodes));
  set_branch(ctx, right_key, right_nodes(nodes));
}

static int64_t walk_tree(duk_context *ctx) {
  int64_t nodes = 1;
  if (duk_get_prop_heapptr(ctx, -1, left_key))
    nodes += walk_tree(ctx);
  if (duk_get_prop_heapptr(ctx, -2, right_key))
    nodes += walk_tree(ctx);
  duk_pop_2(ctx);
  return nodes;
}

static int64_t trees(duk_context *ctx, const trial *run) {
  int64_t sum = 0;
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    push_tree(ctx, run->size);
    sum += walk_tree(ctx);
    duk_pop(ctx);
  }
  end(run, bytes);
  return sum;
}

static void push_live_set(duk_context *ctx, int64_t size, bool entangle) {
  duk_push_bare_array(ctx);
  for (int64_t i = 0; i < size; i++) {
    duk_push_bare_object(ctx);
    set_integer(ctx, value_key, i);
    if (entangle)
      set_slot(ctx, owner_key, SUBJECT);
    duk_put_prop_index(ctx, SUBJECT, (duk_uarridx_t)i);
  }
}

static int64_t cycles_beside_live_set(duk_context *ctx, const trial *run, bool entangle) {
  enum { FIRST = SUBJECT + 1 };
  push_live_set(ctx, run->size, entangle);
  int64_t sum = 0;
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    duk_push_bare_object(ctx);
    if (entangle)
      set_slot(ctx, owner_key, SUBJECT);
    duk_push_bare_object(ctx);
    set_slot(ctx, peer_key, FIRST);
    duk_put_prop_heapptr(ctx, FIRST, peer_key);
    if (is_sampled(i)) {
      duk_get_prop_heapptr(ctx, -1, peer_key);
      duk_get_prop_heapptr(ctx, -1, peer_key);
      sum += duk_strict_equals(ctx, -1, FIRST);
      duk_pop_2(ctx);
    }
    duk_pop(ctx);
    clock_lap(run);
  }
  duk_gc(ctx, 0);
  end(run, bytes);
  for (int64_t i = 0; i < run->size; i++) {
    duk_get_prop_index(ctx, SUBJECT, (duk_uarridx_t)i);
    sum += digest(ctx);
    duk_pop(ctx);
  }
  return sum;
}

static int64_t cycles(duk_context *ctx, const trial *run) {
  return cycles_beside_live_set(ctx, run, false);
}

static int64_t entangled(duk_context *ctx, const trial *run) {
  return cycles_beside_live_set(ctx, run, true);
}

static duk_ret_t count_finalized(duk_context *ctx) {
  (void)ctx;
  finalized++;
  return 0;
}

static int64_t finalize(duk_context *ctx, const trial *run) {
  duk_push_bare_object(ctx);
  duk_push_c_function(ctx, count_finalized, 2);
  duk_set_finalizer(ctx, SUBJECT);
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    duk_push_bare_object(ctx);
    duk_dup(ctx, SUBJECT);
    duk_set_prototype(ctx, -2);
    duk_pop(ctx);
  }
  end(run, bytes);
  return finalized;
}

static duk_ret_t add(duk_context *ctx) {
  duk_push_number(ctx, duk_get_number(ctx, 0) + duk_get_number(ctx, 1));
  return 1;
}

static int64_t call(duk_context *ctx, const trial *run) {
  duk_push_c_lightfunc(ctx, add, 2, 2, 0);
  int64_t sum = 0;
  size_t bytes = begin(ctx, run);
  for (int64_t i = 0; i < run->count; i++) {
    duk_dup(ctx, SUBJECT);
    duk_push_undefined(ctx); /* `this`, which duk_pcall would have to insert */
    duk_push_number(ctx, (double)i);
    duk_push_number(ctx, 1);
    REQUIRE(duk_pcall_method(ctx, 2) == DUK_EXEC_SUCCESS);
    sum += (int64_t)duk_get_number(ctx, -1);
    duk_pop(ctx);
  }
  end(run, bytes);
  return sum;
}

int64_t engine_run(workload_id id, const trial *run) {
  static int64_t (*const bodies[WORKLOAD_COUNT])(duk_context *, const trial *) = {
      [CHURN] = churn,         [FIELD] = field,       [TREES] = trees, [CYCLES] = cycles,
      [ENTANGLED] = entangled, [FINALIZE] = finalize, [CALL] = call};
  REQUIRE(bodies[id] != NULL);
  duk_context *ctx = duk_create_heap_default();
  REQUIRE(ctx != NULL && duk_check_stack(ctx, STACK_SLOTS));
  value_key = push_key(ctx, "value");
  owner_key = push_key(ctx, "owner");
  peer_key = push_key(ctx, "peer");
  left_key = push_key(ctx, "left");
  right_key = push_key(ctx, "right");
  int64_t checksum = bodies[id](ctx, run);
  duk_destroy_heap(ctx);
  return checksum;
}
