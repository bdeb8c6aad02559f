// Many references that may each be there or not are no more work than one.
#include <tenure.h>

int wanted(void);
#define EIGHT(do_, p) do_(p##0) do_(p##1) do_(p##2) do_(p##3) do_(p##4) do_(p##5) do_(p##6) do_(p##7)
#define MAYBE(v) tn_value v = {0}; if (wanted()) v = tn_object(h);
#define RELEASE(v) if (v.bits) tn_value_free(h, v);

void options(tn_heap *h) {
  EIGHT(MAYBE, a) EIGHT(MAYBE, b)
  MAYBE(forgotten) // want: leak
  EIGHT(MAYBE, c)
  EIGHT(RELEASE, a) EIGHT(RELEASE, b) EIGHT(RELEASE, c)
}
