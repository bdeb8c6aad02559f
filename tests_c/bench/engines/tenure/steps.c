/* Tenure: graphs of host objects that make a step of the collector long. */
#include "common.h"
#include "scene.h"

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

static int64_t scene(tn_heap *heap, const trial *run) {
  scene_node *root = make_scene(heap, tn_type_register(heap, &scene_behaviours), NULL, run->size);
  baseline before = begin(heap, run);
  scene_release(root);
  collect_in_steps(heap, run);
  end(heap, run, before);
  return scene_nodes_freed;
}
PROVIDE(SCENE, scene)

static int64_t fan(tn_heap *heap, const trial *run) {
  const tn_type *type = tn_type_register(heap, &scene_behaviours);
  scene_node *root = scene_make(NULL, run->size);
  for (int64_t i = 0; i < run->size; i++) {
    root->children[root->child_count++] = scene_make(NULL, 0);
    REQUIRE(tn_gc_notify(heap, type, root->children[i]));
  }
  REQUIRE(tn_gc_notify(heap, type, root));
  baseline before = begin(heap, run);
  collect_in_steps(heap, run);
  REQUIRE(scene_nodes_freed == 0);
  scene_release(root);
  collect_in_steps(heap, run);
  end(heap, run, before);
  return scene_nodes_freed - 1; /* the children */
}
PROVIDE(FAN, fan)
