/* Which thread a heap belongs to, its lock, and the background collector. */
#include "entry.h"
#include "lock.h"
#include <signal.h>
#include <time.h>

/* What a call leaves of the thread's stack, for Go and for reporting that there is no more. */
#define STACK_RESERVE (32 << 10)
/* The background collector's rest between two steps, in microseconds. */
#define STEP_REST 200

/* A thread is known by a number that no other ever has: its pointer, its pthread_t and its number
 * in the kernel all pass to later threads. Until it needs one it has NO_ID, which is never stored
 * in a heap. That is not 0, which there means nobody, and is what a wiped page holds. */
#define NO_ID UINT64_MAX

THREAD_LOCAL uint64_t thread_id = NO_ID;

uint64_t identify_thread(void) {
  static uint64_t last_id;
  if (thread_id == NO_ID)
    thread_id = __atomic_add_fetch(&last_id, 1, __ATOMIC_RELAXED);
  return thread_id;
}

void set_owner(tn_heap *h, uint64_t thread) {
  if (thread) {
    Span stack = thread_stack();
    h->stack_end = stack.start;
    h->stack_top = stack.start + stack.size;
    h->stack_reserve = stack.size / 4 < STACK_RESERVE ? stack.size / 4 : STACK_RESERVE;
  }
  STORE(h->owner, thread);
  STORE(h->s.Fast, h->s.Hits && !h->s.Checked ? thread : 0);
}

/* Takes the lock for a thread that is not the owner. It waits for the library, which holds the lock
 * briefly, but not for a host that has shut this thread out, unless all calls are meant to take
 * turns. */
bool hold_for_call(tn_heap *h) {
  if (!try_lock(&h->lock)) {
    if (LOAD(h->locker) && !LOAD(h->background))
      return false;
    take_lock(&h->lock);
  }
  h->holds++;
  return true;
}

/* For the calls that any thread may make: keeps the heap this thread's, if it is, and is usable. */
bool hold_as_owner(tn_heap *h) {
  uint64_t self = this_thread();
  if (LOAD(h->owner) != self || !try_lock(&h->lock))
    return false;
  if (LOAD(h->owner) != self || h->visitor.buffer) {
    give_lock(&h->lock);
    return false;
  }
  h->holds++;
  return true;
}

void unhold(tn_heap *h) {
  if (!--h->holds && !h->lock_depth && h->background)
    set_owner(h, 0);
  give_lock(&h->lock);
}

EXPORT void tn_heap_lock(tn_heap *h) {
  Op op = {.Code = OpHeapLock};
  if (!is_usable(h, &op, CALLER))
    return;
  take_lock(&h->lock);
  h->lock_depth++;
  STORE(h->locker, this_thread());
  if (LOAD(h->owner) != this_thread())
    set_owner(h, this_thread());
}

EXPORT void tn_heap_unlock(tn_heap *h) {
  Op op = {.Code = OpHeapUnlock};
  if (!is_usable(h, &op, CALLER) ||
      (LOAD(h->locker) != this_thread() && !refuse(h, &op, RefuseUnlock, CALLER)))
    return;
  if (!--h->lock_depth) {
    STORE(h->locker, 0);
    /* A handler may give the lock up for a while, and its call is then not in the heap. */
    if (!h->holds && !h->s.GoDepth) {
      STORE(h->busy, 0);
      set_owner(h, 0);
    }
  }
  give_lock(&h->lock);
}

THREAD_LOCAL int defers;

EXPORT int tn_gc_defer(void) { return defers++; }

/* Fibers need not resume in the reverse order of their deferring. */
EXPORT void tn_gc_resume(int token) { defers = token < defers ? token : defers; }

static uint64_t read_clock(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

uint64_t monotonic_now(void) { return read_clock(CLOCK_MONOTONIC); }

static struct timespec in_microseconds(uint64_t microseconds) {
  uint64_t then = read_clock(CLOCK_REALTIME) + 1000 * microseconds;
  return (struct timespec){(time_t)(then / 1000000000), (long)(then % 1000000000)};
}

/* Whoever stops this thread holds the lock, so it never waits for the lock for long. */
static void *collect_in_background(void *heap) {
  tn_heap *h = heap;
  for (uint64_t rest = 0;;) {
    struct timespec until = in_microseconds(rest);
    if (sem_timedwait(&h->stop, &until) == 0)
      return NULL;
    until = in_microseconds(1000);
    rest = 0;
    if (!try_lock_until(&h->lock, &until))
      continue;
    Entry entry = {.op = {.Code = OpGcStep}};
    if (enter(h, &entry, NULL)) {
      entry.op.Code = StepBackground;
      complete(h, &entry, false);
    }
    give_lock(&h->lock);
    rest = entry.op.Result || h->rest < STEP_REST ? STEP_REST : h->rest;
  }
}

static bool enter_outside_callbacks(tn_heap *h, Entry *entry, void *caller) {
  if (!enter(h, entry, caller))
    return false;
  if (!h->s.Depth)
    return true;
  leave(h, entry);
  return refuse(h, &entry->op, RefuseBackground, caller);
}

EXPORT bool tn_gc_start_background(tn_heap *h, uint32_t rest_microseconds) {
  Entry entry = {.op = {.Code = OpGcStartBackground}};
  if (!enter_outside_callbacks(h, &entry, CALLER))
    return false;
  bool held = !h->background && hold_for_call(h), started = false;
  if (held) {
    /* The host's signals are for the host's threads; a fault in its callback is still its own. */
    sigset_t all, before;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV), sigdelset(&all, SIGBUS), sigdelset(&all, SIGFPE),
        sigdelset(&all, SIGILL);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    h->rest = rest_microseconds;
    sem_init(&h->stop, 0, 0);
    started = pthread_create(&h->collector, NULL, collect_in_background, h) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    STORE(h->background, started);
  }
  leave(h, &entry);
  if (held)
    unhold(h);
  return started;
}

void stop_background(tn_heap *h) {
  if (!h->background)
    return;
  sem_post(&h->stop);
  pthread_join(h->collector, NULL);
  sem_destroy(&h->stop);
  STORE(h->background, false);
}

EXPORT void tn_gc_stop_background(tn_heap *h) {
  Entry entry = {.op = {.Code = OpGcStopBackground}};
  if (enter_outside_callbacks(h, &entry, CALLER)) {
    stop_background(h);
    leave(h, &entry);
  }
}
