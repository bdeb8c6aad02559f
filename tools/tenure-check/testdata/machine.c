// A stack machine with no mistake. The test deletes each DROP in turn.
#include <tenure.h>

#define DROP(v) tn_value_free(h, v)
#define COPY(v) tn_value_copy(h, v)
#define BINARY(op) { double x = tn_value_as_number(h, sp[-2]) op tn_value_as_number(h, sp[-1]); \
    DROP(sp[-1]); \
    DROP(sp[-2]); \
    sp--; sp[-1] = tn_number(h, x); break; }

typedef struct { const int *ip; tn_value *base, callee; } frame;
static tn_value stack[1024];
static frame frames[64];
void complain(const char *);

int run(tn_heap *h, const int *ip, const tn_value *constants, tn_value globals) {
  tn_value *sp = stack, *base = stack, v;
  frame *f = frames;
  for (;;) {
    int n = ip[1];
    switch ((ip += 2)[-2]) {
    case 0: *sp++ = COPY(constants[n]); break;
    case 1: *sp++ = tn_null(h); break;
    case 2: DROP(*--sp); break;
    case 3: *sp++ = COPY(base[n]); break;
    case 4: v = base[n]; base[n] = COPY(sp[-1]); DROP(v); break;
    case 5:
      v = tn_object_get(h, globals, constants[n]);
      if (tn_value_is_undefined(h, v)) {
        DROP(v);
        goto fail;
      }
      *sp++ = v;
      break;
    case 6:
      v = tn_object_set(h, globals, constants[n], sp[-1]);
      DROP(v);
      DROP(*--sp);
      break;
    case 7: BINARY(+)
    case 8: BINARY(-)
    case 9: BINARY(*)
    case 10: BINARY(/)
    case 11: BINARY(<)
    case 12: DROP(sp[-1]); sp[-1] = tn_null(h); break;
    case 13: v = sp[-1]; sp[-1] = sp[-2]; sp[-2] = v; break;
    case 14: ip += n; break;
    case 15: if (tn_value_is_true(h, sp[-1])) ip += n; break;
    case 16:
      f++;
      f->ip = ip, f->base = base, f->callee = COPY(sp[-n - 1]);
      base = sp - n - 1;
      break;
    case 17:
      v = *--sp;
      while (sp > base)
        DROP(*--sp);
      *sp++ = v;
      ip = f->ip, base = f->base;
      DROP(f->callee);
      f--;
      break;
    case 18: DROP(sp[-2]); sp[-2] = sp[-1]; sp--; break;
    default: goto fail;
    }
  }
fail:
  complain("failed");
  for (; f > frames; f--)
    DROP(f->callee);
  while (sp > stack)
    DROP(*--sp);
  return 1;
}
