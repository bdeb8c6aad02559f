/* Blocks and counts, as far as hit paths go. Each function has its twin in core/arena or
 * core/store. */
#ifndef TENURE_CELL_H
#define TENURE_CELL_H

#include "side.h"

HIT bool is_cell(Val v) { return !((v - TAG_CELL) & TAG_MASK); }
HIT bool is_small_int(uint64_t v) { return (uint8_t)v == TAG_INT; }
HIT bool is_small_double(uint64_t v) { return (v & TAG_MASK) == TAG_DOUBLE; }
HIT Cell *cell_of(Val v) { return (Cell *)(v - TAG_CELL); }
HIT Object *object_of(Val v) { return (Object *)cell_of(v); }
HIT Dual *dual_of(Val v) { return (Dual *)cell_of(v); }
HIT Val *link_of(Val v) { return (Val *)cell_of(v); }
HIT Val *items_of(Vector *vector) { return (Val *)(vector + 1); }
HIT Val *words_of(Table *table) { return (Val *)(table + 1); }
HIT bool is_kind(Val v, uint8_t kind) { return is_cell(v) && cell_of(v)->kind == kind; }

HIT bool is_between(Val v, uint8_t first, uint8_t last) {
  return is_cell(v) && (uint8_t)(cell_of(v)->kind - first) <= last - first;
}

HIT bool is_object(Val v) { return is_between(v, TN_KIND_OBJECT, TN_KIND_HOST); }
HIT bool is_dual(Val v) { return is_between(v, TN_KIND_INT, TN_KIND_CUSTOM); }

HIT Page *page_of(void *block) { return (Page *)((uintptr_t)block & -(uintptr_t)HEAP_PAGE_SIZE); }

HIT void *take_block(Arena *arena, size_t size_class, size_t size) {
  Page *page = arena->current[size_class];
  void **block = page->free;
  if (UNLIKELY(!block || arena->allocated + size > arena->gate))
    return NULL;
  page->free = *block;
  page->used++;
  arena->allocated += size;
  return block;
}

HIT void *new_block(tn_heap *h, size_t size) {
  size_t granules = (size + GRANULE - 1) / GRANULE;
  return size <= MAX_HIT_BLOCK ? take_block(&h->s.arena, granules, granules * GRANULE) : NULL;
}

HIT void free_block(tn_heap *h, void *block) {
  Page *page = page_of(block);
  *(void **)block = page->free;
  page->free = block;
  h->s.arena.freed += page->block_size;
  if (UNLIKELY(--page->used < page->watch)) {
    page->watch = 0;
    page->is_noted = 1;
    page->next_noted = h->s.arena.noted;
    h->s.arena.noted = page;
  }
}

/* A zeroed cell with one count, or 0. */
HIT Val new_cell(tn_heap *h, uint8_t kind, uint8_t gc) {
  Object *object = take_block(&h->s.arena, 0, CELL_SIZE);
  if (UNLIKELY(!object))
    return 0;
  *object = (Object){.cell = {.count = 1, .kind = kind, .gc = gc}};
  h->s.born++;
  return (Val)object + TAG_CELL;
}

HIT Val retain(Val v) {
  if (is_cell(v))
    cell_of(v)->count++;
  return v;
}

HIT void mark_card(tn_heap *h, Cell *cell, int set) {
  Page *page = page_of(cell);
  Cards *cards = &page->cards[set];
  if (UNLIKELY(!cards->mask)) {
    if ((cards->next = h->s.sets[set]))
      ((Page *)cards->next)->cards[set].back = &cards->next;
    cards->back = &h->s.sets[set];
    h->s.sets[set] = page;
  }
  cards->mask |= (uint64_t)1 << ((uintptr_t)cell % HEAP_PAGE_SIZE >> CARD_SHIFT);
}

HIT void suspect(tn_heap *h, Cell *cell) {
  mark_card(h, cell,
            cell->gc & GC_IN_GRAPH ? SET_TOUCHED
            : cell->gc & GC_OLD    ? SET_OLD
                                   : SET_YOUNG);
  cell->gc |= GC_CANDIDATE;
}

/* Drops a count, and tells whether the cell has joined the dying. */
HIT bool release(tn_heap *h, Val v) {
  if (!is_cell(v))
    return false;
  Cell *cell = cell_of(v);
  if (--cell->count) {
    if (UNLIKELY(!(cell->gc & (GC_CANDIDATE | GC_LEAF))))
      suspect(h, cell);
    return false;
  }
  if (UNLIKELY(cell->gc & GC_IN_GRAPH))
    suspect(h, cell);
  cell->flags |= FLAG_DYING;
  *link_of(v) = h->s.dying;
  h->s.dying = v;
  return true;
}

HIT void drop(tn_heap *h, Val v) {
  if (release(h, v))
    settle_or_unwind(h);
}

#endif
