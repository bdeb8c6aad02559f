/* A host's thread on its way into Go, and out of it.
 *
 * In Go the thread runs on a goroutine's stack, which starts at 4 KiB and has no guard page. A
 * signal handler without SA_ONSTACK runs there too. So the stack is grown ahead of need, with
 * signals blocked, and never shrinks; no other entry makes a system call. */
#include "_cgo_export.h"
#include "float_mode.h"
#include "guest.h"
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

/* The core does not recurse, so only nested callbacks use up the stack. It is topped up whenever
 * they are a multiple of this deep. */
#define LEVELS_PER_RESERVE 8

uintptr_t __real__cgo_wait_runtime_init_done(void) LINKED_IN;
void __real_x_cgo_getstackbound(uintptr_t bounds[2]) LINKED_IN;

static THREAD_LOCAL struct {
  bool prepared, preparing;
  unsigned depth; /* entries into Go that have not returned */
  uintptr_t bounds[2];
} thread;

THREAD_LOCAL FloatState host_floats = DEFAULT_FLOAT_STATE;

static void (*go_leave_thread)(void *);

void prepare_thread(void) {
  sigset_t mask;
  block_signals(&mask);
  thread.preparing = true;
  pause_memcheck();
  tenureReserveStack();
  resume_memcheck();
  thread.preparing = false;
  thread.prepared = true;
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

SLOW uintptr_t enter_with_care(void) {
  if (runtime_lost)
    abort_in_child();
  if (thread.preparing)
    return __real__cgo_wait_runtime_init_done();
  if (!runtime_ready())
    abort();
  prepare_thread();
  return 0;
}

/* Every function that cgo exports calls this before it enters Go, and the next one afterwards. They
 * pass on a context for runtime.SetCgoTraceback, which nothing here uses. */
uintptr_t __wrap__cgo_wait_runtime_init_done(void) {
  uintptr_t context = 0;
  if (UNLIKELY(++thread.depth % LEVELS_PER_RESERVE == 0 || !thread.prepared || runtime_lost))
    context = enter_with_care();
  use_go_floats(); /* last, since preparing the thread is an entry of its own */
  return context;
}

void __wrap__cgo_release_context(uintptr_t context) {
  use_host_floats();
  thread.depth--;
  take_over(HANDOVER_VALUE); /* Go may have found values from tn_value_free_later */
}

/* Go asks at each entry from a fiber. For the main thread, glibc reads /proc/self/maps to answer.
 */
void __wrap_x_cgo_getstackbound(uintptr_t bounds[2]) {
  if (!thread.bounds[1])
    __real_x_cgo_getstackbound(thread.bounds);
  bounds[0] = thread.bounds[0];
  bounds[1] = thread.bounds[1];
}

/* Go takes its goroutine back from a thread that ends, and sets the mask with which the thread was
 * prepared. A later destructor of the host's may call in again, and gets another goroutine. */
static void leave_thread(void *goroutine) {
  sigset_t mask;
  if (runtime_lost)
    return;
  block_signals(&mask);
  use_go_floats();
  go_leave_thread(goroutine);
  use_host_floats();
  thread.prepared = false;
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

/* The one key in the library is Go's. tss_create is the real function under a name that is not
 * wrapped: a weak __real_ name would not pull it into a fully static host. */
int __wrap_pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
  go_leave_thread = destructor;
  return tss_create(key, leave_thread) == thrd_success ? 0 : EAGAIN;
}
