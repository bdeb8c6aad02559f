/* The host object of `scene` and `fan`: a malloc'ed tree node that counts its own references, and
 * owns one to each child and to its parent. One thread uses it, so the count is not atomic. */
#ifndef BENCH_SCENE_H
#define BENCH_SCENE_H

#include <stdlib.h>

#include "engine.h"

typedef struct scene_node {
  uint32_t count;
  bool flag;
  struct scene_node *parent;
  size_t child_count;
  struct scene_node *children[];
} scene_node;

static __thread int64_t scene_nodes_freed;

static inline void scene_add_ref(void *object) {
  scene_node *node = object;
  node->flag = false;
  node->count++;
}

static inline void scene_release(void *object);

static inline void scene_unlink(scene_node *node) {
  scene_node *parent = node->parent;
  node->parent = NULL;
  while (node->child_count > 0)
    scene_release(node->children[--node->child_count]);
  if (parent)
    scene_release(parent);
}

static inline void scene_release(void *object) {
  scene_node *node = object;
  node->flag = false;
  if (--node->count > 0)
    return;
  scene_unlink(node);
  free(node);
  scene_nodes_freed++;
}

static inline uint32_t scene_get_count(void *object) { return ((scene_node *)object)->count; }
static inline void scene_set_flag(void *object) { ((scene_node *)object)->flag = true; }
static inline bool scene_get_flag(void *object) { return ((scene_node *)object)->flag; }

/* Makes a node with room for this many children. The caller owns one reference to it. */
static inline scene_node *scene_make(scene_node *parent, int64_t room) {
  scene_node *node = malloc(sizeof *node + (size_t)room * sizeof *node->children);
  REQUIRE(node != NULL);
  *node = (scene_node){.count = 1, .parent = parent};
  if (parent)
    scene_add_ref(parent);
  return node;
}

#endif
