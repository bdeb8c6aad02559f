#ifndef PROBE_H
#define PROBE_H

/* Prints "label line return-address". It stands for a call into the library. */
#ifdef __cplusplus
extern "C"
#endif
    void
    probe_at(const char *label, int line);

/* The empty asm keeps the call from becoming a jump, which has no return address. */
#define PROBE(label)                                                                               \
  do {                                                                                             \
    probe_at(label, __LINE__);                                                                     \
    __asm__ volatile("");                                                                          \
  } while (0)

#define INLINED static inline __attribute__((always_inline))
#define NOT_INLINED __attribute__((noinline))

INLINED void from_header(void) { PROBE("inlined"); }

#endif
