/* The workloads on Tenure as it ships: default options, and every result freed, small integers and
 * the results of setters too. */
#include <stdlib.h>
#include <tenure.h>

#include "engine.h"
#include "ring.h"
#include "scene.h"

typedef struct {
  tn_value value, owner, peer, left, right;
} key_set;

static void set(tn_heap *heap, tn_value object, tn_value key, tn_value value) {
  REQUIRE(tn_ok(heap, tn_object_set(heap, object, key, value)));
}

static void set_integer(tn_heap *heap, tn_value object, tn_value key, int64_t integer) {
  tn_value value = tn_int(heap, integer);
  set(heap, object, key, value);
  tn_value_free(heap, value);
}

static int64_t take_integer(tn_heap *heap, TN_TAKES tn_value value) {
  int64_t integer = tn_value_as_int(heap, value);
  tn_value_free(heap, value);
  return integer;
}

static bool field_is(tn_heap *heap, tn_value object, tn_value key, tn_value wanted) {
  tn_value value = tn_object_get(heap, object, key);
  bool same = tn_value_same(heap, value, wanted);
  tn_value_free(heap, value);
  return same;
}

/* An object's value, and one if it has this owner. */
static int64_t digest(tn_heap *heap, const key_set *keys, tn_value object, tn_value owner) {
  return take_integer(heap, tn_object_get(heap, object, keys->value)) +
         field_is(heap, object, keys->owner, owner);
}

static uint64_t begin(tn_heap *heap, const trial *run) {
  tn_gc_collect(heap);
  uint64_t values = tn_heap_stat(heap, TN_STAT_VALUES);
  clock_start(run);
  return values;
}

static void end(tn_heap *heap, const trial *run, uint64_t values_before) {
  clock_stop(run);
  REQUIRE(tn_heap_stat(heap, TN_STAT_VALUES) == values_before);
}

static int64_t hold(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  tn_value object = tn_object(heap);
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value reference = tn_value_copy(heap, object);
    sum += reference.bits != 0; /* not undefined */
    tn_value_free(heap, reference);
  }
  end(heap, run, values);
  tn_value_free(heap, object);
  return sum;
}

static int64_t churn(tn_heap *heap, const key_set *keys, const trial *run) {
  tn_value shared = tn_object(heap);
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    set_integer(heap, object, keys->value, i);
    set(heap, object, keys->owner, shared);
    if (is_sampled(i))
      sum += digest(heap, keys, object, shared);
    tn_value_free(heap, object);
  }
  end(heap, run, values);
  tn_value_free(heap, shared);
  return sum;
}

static int64_t field(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  tn_value object = tn_object(heap), names[FIELD_COUNT];
  for (int i = 0; i < FIELD_COUNT; i++) {
    names[i] = tn_key(heap, field_names[i]);
    set_integer(heap, object, names[i], 0);
  }
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value name = names[i % FIELD_COUNT];
    int64_t next = take_integer(heap, tn_object_get(heap, object, name)) + 1;
    set_integer(heap, object, name, next);
    sum += next;
  }
  end(heap, run, values);
  for (int i = 0; i < FIELD_COUNT; i++)
    tn_value_free(heap, names[i]);
  tn_value_free(heap, object);
  return sum;
}

static int64_t string(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value text = tn_string(heap, string_start(i), string_length(i));
    size_t length;
    const char *bytes = tn_string_bytes(heap, text, &length);
    REQUIRE(bytes != NULL);
    sum += string_digest(bytes, length);
    tn_value_free(heap, text);
  }
  end(heap, run, values);
  return sum;
}

static TN_OWNED tn_value make_tree(tn_heap *heap, const key_set *keys, int64_t nodes);

static void set_branch(tn_heap *heap, const key_set *keys, tn_value node, tn_value key,
                       int64_t nodes) {
  if (nodes == 0)
    return;
  tn_value branch = make_tree(heap, keys, nodes);
  set(heap, node, key, branch);
  tn_value_free(heap, branch);
}

static TN_OWNED tn_value make_tree(tn_heap *heap, const key_set *keys, int64_t nodes) {
  tn_value node = tn_object(heap);
  set_branch(heap, keys, node, keys->left, left_nodes(nodes));
  set_branch(heap, keys, node, keys->right, right_nodes(nodes));
  return node;
}

static int64_t walk_tree(tn_heap *heap, const key_set *keys, TN_TAKES tn_value node) {
  int64_t nodes = 0;
  if (tn_value_is_object(heap, node)) {
    nodes = 1 + walk_tree(heap, keys, tn_object_get(heap, node, keys->left));
    nodes += walk_tree(heap, keys, tn_object_get(heap, node, keys->right));
  }
  tn_value_free(heap, node);
  return nodes;
}

static int64_t trees(tn_heap *heap, const key_set *keys, const trial *run) {
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++)
    sum += walk_tree(heap, keys, make_tree(heap, keys, run->size));
  end(heap, run, values);
  return sum;
}

static TN_OWNED tn_value make_live_set(tn_heap *heap, const key_set *keys, int64_t size,
                                       bool entangle) {
  tn_value live = tn_array(heap);
  for (int64_t i = 0; i < size; i++) {
    tn_value object = tn_object(heap);
    set_integer(heap, object, keys->value, i);
    if (entangle)
      set(heap, object, keys->owner, live);
    REQUIRE(tn_ok(heap, tn_array_push(heap, live, object)));
    tn_value_free(heap, object);
  }
  return live;
}

static int64_t cycles_beside_live_set(tn_heap *heap, const key_set *keys, const trial *run,
                                      bool entangle) {
  tn_value live = make_live_set(heap, keys, run->size, entangle);
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value first = tn_object(heap);
    if (entangle)
      set(heap, first, keys->owner, live);
    tn_value second = tn_object(heap);
    set(heap, second, keys->peer, first);
    set(heap, first, keys->peer, second);
    if (is_sampled(i))
      sum += field_is(heap, first, keys->peer, second) && field_is(heap, second, keys->peer, first);
    tn_value_free(heap, second);
    tn_value_free(heap, first);
    clock_lap(run);
  }
  tn_gc_collect(heap);
  end(heap, run, values);
  for (int64_t i = 0; i < run->size; i++) {
    tn_value object = tn_array_get(heap, live, (size_t)i);
    sum += digest(heap, keys, object, live);
    tn_value_free(heap, object);
  }
  tn_value_free(heap, live);
  return sum;
}

static int64_t cycles(tn_heap *heap, const key_set *keys, const trial *run) {
  return cycles_beside_live_set(heap, keys, run, false);
}

static int64_t entangled(tn_heap *heap, const key_set *keys, const trial *run) {
  return cycles_beside_live_set(heap, keys, run, true);
}

static void ring_enum_refs(void *object, tn_visitor *visitor) {
  tn_visit_host(visitor, ((ring_node *)object)->next);
}

static void ring_release_refs(void *object, tn_heap *heap) {
  (void)heap;
  ring_unlink(object);
}

static int64_t host(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  const tn_behaviours behaviours = {.size = sizeof behaviours,
                                    .name = "ring",
                                    .flags = TN_TYPE_GC,
                                    .add_ref = ring_add_ref,
                                    .release = ring_release,
                                    .get_ref_count = ring_get_count,
                                    .set_gc_flag = ring_set_flag,
                                    .get_gc_flag = ring_get_flag,
                                    .enum_refs = ring_enum_refs,
                                    .release_refs = ring_release_refs};
  const tn_type *type = tn_type_register(heap, &behaviours);
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->size; i += 2) {
    ring_node *pair[2];
    ring_make(pair);
    REQUIRE(tn_gc_notify(heap, type, pair[0]));
    REQUIRE(tn_gc_notify(heap, type, pair[1]));
    ring_release(pair[0]);
    ring_release(pair[1]);
    clock_lap(run);
  }
  tn_gc_collect(heap);
  end(heap, run, values);
  return ring_nodes_freed;
}

static void scene_enum_refs(void *object, tn_visitor *visitor) {
  scene_node *node = object;
  tn_visit_host(visitor, node->parent);
  for (size_t i = 0; i < node->child_count; i++)
    tn_visit_host(visitor, node->children[i]);
}

static void scene_release_refs(void *object, tn_heap *heap) {
  (void)heap;
  scene_unlink(object);
}

static const tn_behaviours scene_behaviours = {.size = sizeof scene_behaviours,
                                               .name = "scene",
                                               .flags = TN_TYPE_GC,
                                               .add_ref = scene_add_ref,
                                               .release = scene_release,
                                               .get_ref_count = scene_get_count,
                                               .set_gc_flag = scene_set_flag,
                                               .get_gc_flag = scene_get_flag,
                                               .enum_refs = scene_enum_refs,
                                               .release_refs = scene_release_refs};

static void collect_in_steps(tn_heap *heap, const trial *run) {
  for (bool more = true; more;) {
    int64_t start_ns = thread_cpu_ns();
    more = tn_gc_step(heap, STEP_MICROSECONDS);
    clock_note_step(run, thread_cpu_ns() - start_ns);
  }
}

/* The nodes below the root are dealt out evenly among its children. */
static scene_node *make_scene(tn_heap *heap, const tn_type *type, scene_node *parent,
                              int64_t nodes) {
  int64_t below = nodes - 1, children = below < SCENE_BRANCHES ? below : SCENE_BRANCHES;
  scene_node *node = scene_make(parent, children);
  REQUIRE(tn_gc_notify(heap, type, node));
  for (int64_t i = 0; i < children; i++) {
    scene_node *child = make_scene(heap, type, node, (below + i) / children);
    node->children[node->child_count++] = child;
  }
  return node;
}

static int64_t scene(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  scene_node *root = make_scene(heap, tn_type_register(heap, &scene_behaviours), NULL, run->size);
  uint64_t values = begin(heap, run);
  scene_release(root);
  collect_in_steps(heap, run);
  end(heap, run, values);
  return scene_nodes_freed;
}

static int64_t fan(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  const tn_type *type = tn_type_register(heap, &scene_behaviours);
  scene_node *root = scene_make(NULL, run->size);
  for (int64_t i = 0; i < run->size; i++) {
    root->children[root->child_count++] = scene_make(NULL, 0);
    REQUIRE(tn_gc_notify(heap, type, root->children[i]));
  }
  REQUIRE(tn_gc_notify(heap, type, root));
  uint64_t values = begin(heap, run);
  collect_in_steps(heap, run);
  REQUIRE(scene_nodes_freed == 0);
  scene_release(root);
  collect_in_steps(heap, run);
  end(heap, run, values);
  return scene_nodes_freed - 1; /* the children */
}

static tn_value count_finalized(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)argv, (void)argc;
  ++*(int64_t *)info->data;
  return tn_undefined(heap);
}

static int64_t finalize(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  static int64_t finalized; /* outlasts the prototype, which is finalized too */
  tn_value proto = tn_object(heap), finalizer = tn_function(heap, count_finalized, &finalized);
  REQUIRE(tn_ok(heap, tn_object_set_finalizer(heap, proto, finalizer)));
  tn_value_free(heap, finalizer);
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    REQUIRE(tn_ok(heap, tn_object_set_proto(heap, object, proto)));
    tn_value_free(heap, object);
  }
  end(heap, run, values);
  int64_t sum = finalized;
  tn_value_free(heap, proto);
  return sum;
}

static void count_freed(void *data, tn_heap *heap) {
  (void)heap;
  ++*(int64_t *)data;
}

static int64_t hook(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  static const tn_native_info info = {.size = sizeof info, .name = "counter", .free = count_freed};
  int64_t freed = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value object = tn_object(heap);
    REQUIRE(tn_ok(heap, tn_object_set_native(heap, object, &info, &freed)));
    tn_value_free(heap, object);
  }
  end(heap, run, values);
  return freed;
}

static tn_value add(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t argc) {
  (void)info, (void)argc;
  return tn_int(heap, tn_value_as_int(heap, argv[0]) + tn_value_as_int(heap, argv[1]));
}

static int64_t call(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  tn_value function = tn_function(heap, add, NULL), self = tn_undefined(heap);
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++) {
    tn_value argv[2] = {tn_int(heap, i), tn_int(heap, 1)};
    sum += take_integer(heap, tn_call(heap, function, self, argv, 2));
    tn_value_free(heap, argv[0]);
    tn_value_free(heap, argv[1]);
  }
  end(heap, run, values);
  tn_value_free(heap, self);
  tn_value_free(heap, function);
  return sum;
}

static TN_OWNED tn_value make_integer_text(tn_heap *heap, int64_t count) {
  tn_value list = tn_list(heap, NULL, 0);
  for (int64_t i = 0; i < count; i++) {
    tn_value item = tn_int(heap, i);
    REQUIRE(tn_ok(heap, tn_list_append(heap, &list, item)));
    tn_value_free(heap, item);
  }
  tn_value text = tn_value_to_string(heap, list);
  tn_value_free(heap, list);
  return text;
}

static int64_t shimmer(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  uint64_t values = begin(heap, run);
  tn_value text = make_integer_text(heap, run->size);
  size_t length, count;
  const char *bytes = tn_string_bytes(heap, text, &length);
  REQUIRE(bytes != NULL);
  tn_value parsed = tn_string(heap, bytes, length);
  tn_value_free(heap, text);
  REQUIRE(tn_ok(heap, tn_list_length(heap, parsed, &count)));
  int64_t sum = (int64_t)length;
  for (size_t i = 0; i < count; i++) {
    tn_value item = tn_list_get(heap, parsed, i);
    int64_t integer;
    REQUIRE(tn_ok(heap, tn_value_to_int(heap, item, &integer)));
    sum += integer;
    tn_value_free(heap, item);
  }
  tn_value_free(heap, parsed);
  end(heap, run, values);
  return sum;
}

/* Nothing else holds the key, so each turn interns it anew, which only Go does. */
static int64_t key(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)keys;
  int64_t sum = 0;
  uint64_t values = begin(heap, run);
  for (int64_t i = 0; i < run->count; i++)
    sum += tn_ok(heap, tn_key(heap, "a key that nothing holds"));
  tn_gc_collect(heap);
  end(heap, run, values);
  return sum;
}

static int64_t idle(tn_heap *heap, const key_set *keys, const trial *run) {
  (void)heap, (void)keys;
  tn_heap **heaps = calloc((size_t)run->size, sizeof *heaps);
  REQUIRE(heaps != NULL);
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->size; i++) {
    heaps[i] = tn_heap_new(NULL);
    REQUIRE(heaps[i] != NULL);
    sum += tn_ok(heaps[i], tn_object(heaps[i]));
  }
  clock_stop(run);
  for (int64_t i = 0; i < run->size; i++)
    REQUIRE(tn_heap_destroy(heaps[i]) == 0);
  free(heaps);
  return sum;
}

static int64_t shrink(tn_heap *heap, const key_set *keys, const trial *run) {
  uint64_t values = begin(heap, run);
  tn_value live = make_live_set(heap, keys, run->size, true);
  int64_t sum = (int64_t)tn_array_length(heap, live);
  tn_value_free(heap, live);
  tn_gc_collect(heap);
  end(heap, run, values);
  return sum;
}

int64_t engine_run(workload_id id, const trial *run) {
  static int64_t (*const bodies[WORKLOAD_COUNT])(tn_heap *, const key_set *,
                                                 const trial *) = {[HOLD] = hold,
                                                                   [CHURN] = churn,
                                                                   [FIELD] = field,
                                                                   [STRING] = string,
                                                                   [TREES] = trees,
                                                                   [CYCLES] = cycles,
                                                                   [ENTANGLED] = entangled,
                                                                   [HOST] = host,
                                                                   [FINALIZE] = finalize,
                                                                   [HOOK] = hook,
                                                                   [CALL] = call,
                                                                   [SHIMMER] = shimmer,
                                                                   [KEY] = key,
                                                                   [IDLE] = idle,
                                                                   [SHRINK] = shrink,
                                                                   [SCENE] = scene,
                                                                   [FAN] = fan};
  tn_heap *heap = tn_heap_new(NULL);
  REQUIRE(heap != NULL);
  key_set keys = {tn_key(heap, "value"), tn_key(heap, "owner"), tn_key(heap, "peer"),
                  tn_key(heap, "left"), tn_key(heap, "right")};
  int64_t checksum = bodies[id](heap, &keys, run);
  tn_value_free(heap, keys.value);
  tn_value_free(heap, keys.owner);
  tn_value_free(heap, keys.peer);
  tn_value_free(heap, keys.left);
  tn_value_free(heap, keys.right);
  REQUIRE(tn_heap_stat(heap, TN_STAT_MISUSES) == 0);
  REQUIRE(tn_heap_destroy(heap) == 0);
  return checksum;
}
