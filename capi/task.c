/* Freeing small dead cells, and running the free callbacks that are due. */
#include "frame.h"

/* A long run of dead cells is left to the core, which also gives their pages back. */
#define HIT_CELLS 256

/* Whether an object's finalizer is known from a short search, and if so, which: 0 for none. */
HIT bool find_finalizer(Val v, Val *function) {
  *function = 0;
  for (int i = 0; v && i < SHORT_CHAIN; i++, v = object_of(v)->proto)
    for (Attachment *attachment = object_of(v)->extra; attachment; attachment = attachment->next)
      if (attachment->kind == ATTACH_FINALIZER)
        return (*function = attachment->data);
  return !v;
}

HIT void release_all(tn_heap *h, Val *words, size_t count) {
  while (count)
    release(h, words[--count]);
}

HIT void detach(tn_heap *h, Attachment *attachment) {
  void **end = h->s.hooks ? &((Attachment *)h->s.last_hook)->next : &h->s.hooks;
  for (Attachment *next; attachment; attachment = next) {
    next = attachment->next;
    if (attachment->kind == ATTACH_FINALIZER) {
      h->s.finalizers--;
      release(h, attachment->data);
    }
    if (attachment->free) {
      if (!(attachment->next = *end))
        h->s.last_hook = attachment;
      *end = attachment;
    } else {
      free_block(h, attachment);
    }
  }
}

/* Frees the first of the dying, or makes it wait for its finalizer, unless that needs the core. */
HIT bool hit_dispose(tn_heap *h, Val v) {
  Cell *cell = cell_of(v);
  if (UNLIKELY(cell->flags & (FLAG_WEAK | FLAG_INTERNED) || cell->gc & GC_IN_GRAPH))
    return false;
  if (is_between(v, TN_KIND_OBJECT, TN_KIND_ERROR)) {
    Object *object = object_of(v);
    Table *table = cell->flags & FLAG_TABLE ? (Table *)object->body[BODY_TABLE] : NULL;
    Vector *items = cell->kind == TN_KIND_ARRAY ? (Vector *)object->body[BODY_ITEMS] : NULL;
    Val finalizer = 0;
    if ((table && table->cap > MAX_HIT_BLOCK) || (items && items->cap > MAX_HIT_BLOCK) ||
        (h->s.finalizers && !(cell->flags & FLAG_FINALIZED) && !find_finalizer(v, &finalizer)))
      return false;
    h->s.dying = *link_of(v);
    if (finalizer) {
      *link_of(v) = h->s.waiting;
      h->s.waiting = v;
      return true;
    }
    release(h, object->proto);
    release_all(h, object->body, cell->len);
    if (table) {
      release_all(h, words_of(table), 2 * (size_t)table->used);
      free_block(h, table);
    }
    if (items) {
      release_all(h, items_of(items), items->len);
      free_block(h, items);
    }
    detach(h, object->extra);
  } else if (is_between(v, TN_KIND_INT, TN_KIND_STRING)) {
    char *text = dual_of(v)->text;
    Vector *block =
        text && (uintptr_t)text - (uintptr_t)cell >= CELL_SIZE ? (Vector *)text - 1 : NULL;
    if (block && block->cap > HEAP_PAGE_SIZE / 2)
      return false;
    h->s.dying = *link_of(v);
    release(h, dual_of(v)->view);
    if (block)
      free_block(h, block);
  } else {
    return false;
  }
  h->s.died++;
  cell->kind = KIND_FREE;
  free_block(h, cell);
  return true;
}

HIT void drain(tn_heap *h) {
  for (int left = HIT_CELLS; h->s.dying && !h->s.deferring; left--)
    if (UNLIKELY(!left || !h->s.hits || !hit_dispose(h, h->s.dying)))
      step(h, STEP_DRAIN, 0);
}

/* Frees the dying and runs what is due. Returns a panic to go on with, or 0. */
Ref settle(tn_heap *h) {
  drain(h);
  return can_run_tasks(h) ? run_tasks(h) : 0;
}

/* The same for a hit path, from which a callback's panic goes on. */
void settle_or_unwind(tn_heap *h) {
  Ref panic = settle(h);
  if (UNLIKELY(panic))
    pass_on(h, panic);
}

HIT bool hit_begin_finalizer(tn_heap *h, Frame *frame, Val v) {
  Val function;
  if (!h->s.hits || !has_slots(h, 4) || !find_finalizer(v, &function) || !is_callable(function))
    return false;
  lend_function(h, mode_of(h), frame, function, VAL_UNDEFINED, 2);
  frame->args[0] = lend(h, mode_of(h), frame, v);
  frame->args[1] = lend(h, mode_of(h), frame, h->s.destroying ? VAL_TRUE : VAL_FALSE);
  return true;
}

/* What a finalizer drops is freed at once, even in a step: the rescue is judged by the count. */
static void finalize(tn_heap *h, Val v) {
  Call call;
  uint8_t deferring = h->s.deferring;
  Val deferred = h->s.dying;
  h->s.deferring = 0;
  h->s.dying = 0;
  push_call(h, &call);
  if (hit_begin_finalizer(h, &call.frame, v) || step(h, STEP_FINALIZE, v)) {
    h->s.finalizing = 1;
    Ref result = run_handler(h, &call);
    h->s.finalizing = 0;
    /* Not through the API: a panic from there would come back to a handler that has returned. */
    Slot *slot = h->s.hits ? owned_slot(h, result) : NULL;
    if (slot)
      release(h, drop_slot(h, mode_of(h), slot, offset_of(result)));
    else if (!is_plain(result))
      step(h, STEP_RELEASE, result);
  }
  end_frame(h, &call);
  if (h->s.dying)
    settle(h);
  h->s.deferring = deferring;
  h->s.dying = deferred;
  if (h->s.hits && cell_of(v)->count == 1)
    release(h, v);
  else
    step(h, STEP_FINALIZED, v);
}

static void call_hook(tn_heap *h, void *argument) {
  Task *task = argument;
  if (task->kind == TASK_CALL)
    ((void (*)(void *))task->fn)((void *)task->data);
  else
    ((tn_cleanup)task->fn)((void *)task->data, h);
}

static Ref run_hook(tn_heap *h, Task *task) {
  Call call;
  push_call(h, &call);
  protect(h, &call, call_hook, task);
  end_frame(h, &call);
  return call.panic;
}

HIT bool hit_next_task(tn_heap *h, Task *task) {
  Attachment *hook = h->s.hooks;
  Val v = h->s.waiting;
  if (!h->s.hits || h->s.queued || h->s.destroying || h->s.allowance <= 0)
    return false;
  h->s.allowance--;
  if (hook) {
    *task = (Task){hook->kind == ATTACH_HOST ? TASK_CALL : TASK_CALL_HEAP, hook->free, hook->data};
    h->s.hooks = hook->next;
    free_block(h, hook);
  } else {
    *task = (Task){TASK_FINALIZE, NULL, v};
    h->s.waiting = *link_of(v);
    cell_of(v)->count = 1;
    cell_of(v)->inner = 0;
    cell_of(v)->flags ^= FLAG_DYING | FLAG_FINALIZED;
  }
  return true;
}

/* Runs tasks until none is due. Those that they make due join this loop, so callbacks never nest,
 * and a chain of any length takes no stack. Returns a panic to go on with, or 0. */
Ref run_tasks(tn_heap *h) {
  Shared *s = &h->s;
  Ref panic = 0;
  uint32_t site = s->site;
  s->draining = 1;
  s->extended = 0;
  s->allowance = MIN_ALLOWANCE;
  for (;;) {
    Task task;
    if (s->task_next < s->task_count) {
      task = s->tasks[s->task_next++];
      if (task.kind == TASK_UNHOOK && !step(h, STEP_UNHOOK, (uint64_t)&task))
        continue;
    } else if (!s->hooks && !s->waiting && !s->queued) {
      break;
    } else if (!hit_next_task(h, &task)) {
      step(h, STEP_NEXT_TASKS, 0);
      continue;
    }
    Ref thrown = 0;
    if (task.kind == TASK_FINALIZE)
      finalize(h, task.data);
    else if ((thrown = run_hook(h, &task)))
      keep_panic(h, &panic, thrown);
    s->site = site;
    if (s->dying)
      settle(h);
  }
  s->draining = 0;
  if (s->owed)
    s->arena.gate = 0; /* the next allocation takes the step */
  return panic;
}
