/* What translated code needs in order to mean what its Go does. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* What only Go's half of a function uses is unused here, and a comparison that a constant happens
 * to decide is no mistake in Go. Whoever includes this pushes and pops the diagnostics. */
#define GO_PRAGMA(text) _Pragma(#text)
#define GO_IGNORE(warning) GO_PRAGMA(GCC diagnostic ignored warning)
#define GO_DIAGNOSTICS                                                                             \
  GO_IGNORE("-Wunused-parameter")                                                                  \
  GO_IGNORE("-Wunused-variable")                                                                   \
  GO_IGNORE("-Wunused-but-set-parameter")                                                          \
  GO_IGNORE("-Wunused-but-set-variable")                                                           \
  GO_IGNORE("-Wtype-limits")
GO_DIAGNOSTICS

#define GO_INLINE static inline __attribute__((always_inline, unused))
#define GO_OUTLINE __attribute__((noinline, visibility("hidden")))
#define GO_LIKELY(...) __builtin_expect(__VA_ARGS__, true)
#define GO_UNLIKELY(...) __builtin_expect(__VA_ARGS__, false)
#define GO_SIZE(type, size) __extension__ _Static_assert(sizeof(type) == size, "as in Go")

/* What C leaves undefined and Go does not. A narrower operand is widened, and the result cut down.
 */
GO_INLINE int64_t go_add(int64_t a, int64_t b) { return (int64_t)((uint64_t)a + (uint64_t)b); }
GO_INLINE int64_t go_sub(int64_t a, int64_t b) { return (int64_t)((uint64_t)a - (uint64_t)b); }
GO_INLINE int64_t go_mul(int64_t a, int64_t b) { return (int64_t)((uint64_t)a * (uint64_t)b); }
GO_INLINE int64_t go_div(int64_t a, int64_t b) { return b == -1 ? go_sub(0, a) : a / b; }
GO_INLINE int64_t go_rem(int64_t a, int64_t b) { return b == -1 ? 0 : a % b; }
GO_INLINE uint64_t go_shl(uint64_t a, uint64_t n) { return n < 64 ? a << n : 0; }
GO_INLINE uint64_t go_shr(uint64_t a, uint64_t n) { return n < 64 ? a >> n : 0; }
GO_INLINE int64_t go_sar(int64_t a, uint64_t n) { return a >> (n < 64 ? n : 63); }
GO_INLINE uint64_t go_truncate(double x) {
  if (x >= -0x1p63 && x < 0x1p63)
    return (uint64_t)(int64_t)x;
  return x > 0 && x < 0x1p64 ? (uint64_t)x : 1ull << 63;
}

GO_INLINE int64_t go_min(int64_t a, int64_t b) { return a < b ? a : b; }
GO_INLINE int64_t go_max(int64_t a, int64_t b) { return a > b ? a : b; }
GO_INLINE uint64_t go_umin(uint64_t a, uint64_t b) { return a < b ? a : b; }
GO_INLINE uint64_t go_umax(uint64_t a, uint64_t b) { return a > b ? a : b; }

GO_INLINE int64_t go_len64(uint64_t x) { return x ? 64 - __builtin_clzll(x) : 0; }
GO_INLINE int64_t go_trailing_zeros64(uint64_t x) { return x ? __builtin_ctzll(x) : 64; }
GO_INLINE uint64_t go_rotate64(uint64_t x, int64_t n) {
  return x << (n & 63) | x >> (-(uint64_t)n & 63);
}
GO_INLINE uint64_t go_high64(uint64_t a, uint64_t b) {
  return (uint64_t)(__extension__(unsigned __int128) a * b >> 64);
}

GO_INLINE bool go_is_nan(double x) { return x != x; }
GO_INLINE uint64_t go_float_bits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, 8);
  return bits;
}
GO_INLINE double go_bits_float(uint64_t bits) {
  double x;
  memcpy(&x, &bits, 8);
  return x;
}

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "only little-endian processors are supported"
#endif
GO_INLINE uint64_t go_load(const void *at, size_t size) {
  uint64_t x = 0;
  memcpy(&x, at, size);
  return x;
}
GO_INLINE void go_store(void *at, uint64_t x, size_t size) { memcpy(at, &x, size); }

/* An empty slice may have no address, which the C library does not allow. */
GO_INLINE void go_move(void *to, const void *from, size_t size) {
  if (size)
    memmove(to, from, size);
}
GO_INLINE void go_zero(void *at, size_t size) {
  if (size)
    memset(at, 0, size);
}
GO_INLINE bool go_same(const void *a, const void *b, size_t size) {
  return !size || !memcmp(a, b, size);
}
