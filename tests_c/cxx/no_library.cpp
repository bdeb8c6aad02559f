/* Counted and Ref serve a program that does not link the library, or has not loaded it yet. */
#if defined(WAY_unloaded)
#define TN_LIBRARY library
#include <tenure/dlopen.h>
tn_library library;
#endif

#include <tenure.hpp>

static int alive;

struct Link : tn::Counted<Link> {
  tn::Ref<Link> next;
  Link() { alive++; }
  ~Link() { alive--; }
};

int main() {
  tn::Ref<Link> head;
  for (int i = 0; i < 200000; i++) {
    tn::Ref<Link> link = tn::Ref<Link>::adopt(new Link);
    link->next = std::exchange(head, link);
  }
  head.reset();
  return alive == 0 ? 0 : 1;
}
