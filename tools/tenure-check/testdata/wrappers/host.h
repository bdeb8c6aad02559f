// A host's wrappers, without marks: what they do is inferred from library.c.
#pragma once
#include <tenure.h>

struct slot {
  tn_value value;
};

tn_value get(tn_heap *, tn_value object, const char *name);
tn_value identity(tn_value);
tn_value slot_peek(struct slot *);
tn_value build(tn_heap *, int depth);
tn_value sometimes_copies(tn_heap *, tn_value);
void drop(tn_heap *, tn_value);
void drop_if(tn_heap *, tn_value, bool really);
void drop_all(tn_heap *, tn_value *values, size_t count);
void drop_at_random(tn_heap *, tn_value);
void look(tn_heap *, tn_value);
void slot_put(struct slot *, tn_value);
void slot_set(tn_heap *, struct slot *, tn_value);
void slot_clear(tn_heap *, struct slot *);
int try_put(struct slot *, tn_value);
bool try_get(tn_heap *, tn_value object, tn_value *out);
int step(void);

static inline tn_value text(tn_heap *h) { return tn_string(h, "", 0); }
