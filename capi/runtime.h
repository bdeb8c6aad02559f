/* The Go runtime as a guest in the host's process.
 *
 * packaging/link-runtime.sh takes the runtime's start out of the constructors, names the go_*
 * symbols, and sends some calls of runtime/cgo to the __wrap_* functions. Without that step, as
 * under `go test`, those symbols are null and the runtime has started by itself. */
#ifndef TENURE_RUNTIME_H
#define TENURE_RUNTIME_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINKED_IN __attribute__((weak))
/* Go's own thread-local word already needs this model, which takes no call. */
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

#pragma GCC visibility push(hidden)

/* runtime.c */
extern bool runtime_lost; /* this is a child of a process in which Go had started */
bool runtime_ready(void);
__attribute__((noreturn)) void abort_in_child(void);

/* runtime_signals.c */
void block_signals(sigset_t *before);
void withhold_signals(void);
void filter_faults(void);

/* runtime_threads.c */
void prepare_thread(void);

/* runtime_sanitizers.c */
enum { HANDOVER_MEMORY, HANDOVER_VALUE, HANDOVERS };
bool checks_leaks(void);
bool checks_races(void);
void add_leak_root(uintptr_t start, size_t size);
void remove_leak_root(uintptr_t start, size_t size);
void *held_by_go(void *block);
void hand_over(int what);
void take_over(int what);

/* runtime_memcheck.c */
void exempt_from_memcheck(uintptr_t start, size_t size);
void pause_memcheck(void);
void resume_memcheck(void);

#pragma GCC visibility pop

#endif
