/* Runs every case on each pair of numbers from the standard input, as driver.go.tmpl does in Go. */
#pragma GCC diagnostic push
#include "sample.h"
#pragma GCC diagnostic pop

#include <stdio.h>

GO_INLINE uint64_t byHand(uint64_t *p) { return (*p)++; }
GO_INLINE world *viewOf(mem_Addr m) { return (world *)m; }

int main(void) {
  static uint64_t memory[64];
  mem_Addr m = (mem_Addr)memory;
  for (uint64_t in[2]; fread(in, sizeof in, 1, stdin) == 1;) {
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
      uint64_t out[2];
      out[0] = cases[i](in[0], in[1], m);
      out[1] = Digest(m);
      fwrite(out, sizeof out, 1, stdout);
    }
  }
  return 0;
}
