#include "probe.h"

namespace ui {
struct Node {
  Node();
  void draw();
  __attribute__((always_inline)) void touch() { PROBE("inline-method"); }
};

NOT_INLINED Node::Node() { PROBE("constructor"); }

NOT_INLINED void Node::draw() {
  PROBE("method");
  touch();
}

template <typename T> struct Box {
  NOT_INLINED static void open() { PROBE("template"); }
};

namespace {
NOT_INLINED void local() { PROBE("anonymous"); }
} // namespace
} // namespace ui

extern "C" void run() {
  ui::Node().draw();
  ui::Box<int>::open();
  ui::local();
  [] { PROBE("lambda"); }();
}
