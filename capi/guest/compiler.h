/* Short names for what the library's C asks of the compiler. */
#ifndef TENURE_COMPILER_H
#define TENURE_COMPILER_H

#define LINKED_IN __attribute__((weak))
#define EXPORT __attribute__((visibility("default")))
#define HIT static inline __attribute__((always_inline))
#define SLOW static __attribute__((noinline))
#define LIKELY(x) __builtin_expect(!!(x), 1)
#define UNLIKELY(x) __builtin_expect(!!(x), 0)
#define CALLER __builtin_return_address(0)
#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)
/* Go's own thread-local word already needs this model, which takes no call. */
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

#endif
