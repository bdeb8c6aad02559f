/* Leaf callbacks, which the collector runs in batches, and the visitor that gathers their edges. */
#include "frame.h"
#include <stdlib.h>

typedef struct {
  Leaf *next, *end;
} Batch;

static void call_leaves(tn_heap *h, void *argument) {
  for (Batch *batch = argument; batch->next != batch->end; batch->next++) {
    Leaf *leaf = batch->next;
    void *object = (void *)leaf->data;
    switch (leaf->kind) {
    case LEAF_CALL:
      ((void (*)(void *))leaf->fn)(object);
      break;
    case LEAF_COUNT:
      leaf->result = ((uint32_t(*)(void *))leaf->fn)(object);
      break;
    case LEAF_FLAG:
      leaf->result = ((bool (*)(void *))leaf->fn)(object);
      break;
    case LEAF_ENUMERATE:
      if (leaf->fn)
        ((void (*)(void *, tn_visitor *))leaf->fn)(object, &h->visitor);
      else
        tn_visit_host(&h->visitor, object);
      leaf->result = h->visitor.buffer->len;
      break;
    }
  }
}

/* The heap is in no state to be used, so the hit paths are shut, and `enter` refuses the rest. */
void run_leaves(tn_heap *h, uintptr_t leaves, size_t count, uintptr_t buffer) {
  Batch batch = {(Leaf *)leaves, (Leaf *)leaves + count};
  uint64_t fast = LOAD(h->s.fast);
  Call call;
  STORE(h->s.fast, 0);
  h->visitor.buffer = (EdgeBuffer *)buffer;
  use_host_floats();
  push_call(h, &call);
  while (!protect(h, &call, call_leaves, &batch)) {
    h->visitor.buffer->failed = 1;
    batch.next->result = batch.next->kind == LEAF_ENUMERATE ? h->visitor.buffer->len : 0;
    batch.next++;
  }
  pop_call(h, &call);
  use_go_floats();
  h->visitor.buffer = NULL;
  STORE(h->s.fast, fast);
}

SLOW bool grow_edges(EdgeBuffer *buffer) {
  size_t cap = buffer->cap ? 2 * buffer->cap : 256;
  void *edges = held_by_go(realloc(buffer->edges, cap * sizeof(Edge)));
  if (edges) {
    buffer->edges = edges;
    buffer->cap = cap;
  } else {
    buffer->failed = 1;
  }
  return edges;
}

SLOW void refuse_visitor(tn_visitor *visitor, uint32_t code, void *caller) {
  tn_heap *h = visitor ? (tn_heap *)((char *)visitor - offsetof(tn_heap, visitor)) : NULL;
  Op op = {.code = code};
  if (runtime_ready())
    refuse(h && h->magic == HEAP_MAGIC ? h : NULL, &op, REFUSE_VISITOR, caller);
}

HIT void visit(tn_visitor *visitor, Edge edge, uint32_t code) {
  EdgeBuffer *buffer = visitor ? visitor->buffer : NULL;
  if (UNLIKELY(!buffer))
    refuse_visitor(visitor, code, CALLER);
  else if (edge && (buffer->len < buffer->cap || grow_edges(buffer)))
    ((Edge *)buffer->edges)[buffer->len++] = edge;
}

EXPORT void tn_visit_host(tn_visitor *visitor, void *object) {
  visit(visitor, object ? (Edge)object << 1 | 1 : 0, OP_VISIT_HOST);
}

EXPORT void tn_visit_value(tn_visitor *visitor, tn_value owned_by_the_object) {
  Ref r = owned_by_the_object.bits;
  visit(visitor,
        is_plain(r) || (uint8_t)r == TAG_FAULT ? 0
        : r & 1                                ? FORGED_EDGE
                                               : r,
        OP_VISIT_VALUE);
}
