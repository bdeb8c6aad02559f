/* The host object of the `host` workload: malloc'ed, and counting its own references. Tenure and
 * AngelScript register these same behaviours. One thread uses them, so the count is not atomic. */
#ifndef BENCH_RING_H
#define BENCH_RING_H

#include <stdlib.h>

#include "engine.h"

typedef struct ring_node {
  uint32_t count;
  bool flag;
  struct ring_node *next;
} ring_node;

static __thread int64_t ring_nodes_freed;

static inline void ring_add_ref(void *object) {
  ring_node *node = (ring_node *)object;
  node->flag = false;
  node->count++;
}

static inline void ring_release(void *object) {
  ring_node *node = (ring_node *)object;
  node->flag = false;
  if (--node->count > 0)
    return;
  if (node->next)
    ring_release(node->next);
  free(node);
  ring_nodes_freed++;
}

static inline uint32_t ring_get_count(void *object) { return ((ring_node *)object)->count; }
static inline void ring_set_flag(void *object) { ((ring_node *)object)->flag = true; }
static inline bool ring_get_flag(void *object) { return ((ring_node *)object)->flag; }

static inline void ring_unlink(void *object) {
  ring_node *node = (ring_node *)object, *next = node->next;
  node->next = NULL;
  if (next)
    ring_release(next);
}

/* Makes two nodes that hold each other. The caller owns one reference to each. */
static inline void ring_make(ring_node *pair[2]) {
  for (int i = 0; i < 2; i++) {
    pair[i] = (ring_node *)malloc(sizeof(ring_node));
    REQUIRE(pair[i] != NULL);
  }
  for (int i = 0; i < 2; i++) {
    pair[i]->count = 2;
    pair[i]->flag = false;
    pair[i]->next = pair[1 - i];
  }
}

#endif
