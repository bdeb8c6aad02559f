/* A scene graph in which nothing is weak: a node holds its parent, its children and its listeners,
 * and a listener holds the node. Every frame drops a subtree, which counting alone could never
 * free, and then gives the collector a fixed budget. */
#include <algorithm>
#include <cstdio>
#include <tenure.hpp>
#include <vector>

namespace {

constexpr int frames = 120, ships_on_screen = 10, turrets_per_ship = 20;
constexpr std::chrono::microseconds budget(500);

struct Node : tn::Tracked<Node> {
  static inline int alive;

  tn::Ref<Node> parent;
  std::vector<tn::Ref<Node>> children;
  std::vector<tn::Value> listeners;
  int damage = 0;

  Node() { alive++; }
  ~Node() { alive--; }

  /* All that the collector needs to know. */
  auto members() { return std::tie(parent, children, listeners); }

  void add(tn::Ref<Node> child) {
    child->parent = tn::Ref<Node>(this);
    children.push_back(std::move(child));
  }

  /* Tells the listeners of this subtree, and returns the first exception. */
  tn::Value broadcast(int amount) const {
    for (const tn::Value &listener : listeners)
      if (tn::Value result = listener.call(amount); !result.ok())
        return result;
    for (const tn::Ref<Node> &child : children)
      if (tn::Value result = child->broadcast(amount); !result.ok())
        return result;
    return {};
  }
};

/* Null if memory runs out. */
tn::Ref<Node> build_ship(tn::HeapView heap, tn::Type<Node> nodes) {
  auto on_hit = [](const tn::Call &call, const tn::Ref<Node> &self) {
    self->parent->damage += static_cast<int>(call[0].as_int());
  };
  tn::Ref<Node> ship = nodes.make();
  for (int i = 0; ship && i < turrets_per_ship; i++) {
    tn::Ref<Node> turret = nodes.make();
    if (!turret)
      return nullptr;
    /* Passed after the lambda, and not in its capture list, the Ref is one the collector sees. */
    turret->listeners.push_back(heap.function(on_hit, turret));
    ship->add(std::move(turret));
  }
  return ship;
}

int fail(const char *why) {
  std::fprintf(stderr, "scene_graph: %s\n", why);
  return 1;
}

int play(tn::HeapView heap) {
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0); /* so the budget is the only time spent collecting */
  tn::Type<Node> nodes(heap, "Node");
  tn::Ref<Node> root = nodes.make();
  int most = 0;
  for (int frame = 0; frame < frames; frame++) {
    tn::Ref<Node> ship = build_ship(heap, nodes);
    if (!root || !ship)
      return fail("out of memory");
    root->add(std::move(ship));
    if (tn::Value result = root->broadcast(1); !result.ok())
      return fail(result.error_message());
    if (root->children.front()->damage > ships_on_screen * turrets_per_ship)
      root->children.erase(root->children.begin());
    most = std::max(most, Node::alive);
    heap.step(budget);
  }

  int idle_frames = 1;
  while (heap.step(budget))
    idle_frames++;
  std::printf("%d nodes made, at most %d at once; %d left after %d more frames\n",
              1 + frames * (1 + turrets_per_ship), most, Node::alive, idle_frames);
  bool only_the_scene_is_left = Node::alive == 1 + ships_on_screen * (1 + turrets_per_ship);
  return only_the_scene_is_left ? 0 : fail("the wrong number of nodes is left");
}

} // namespace

int main() {
  tn::Heap heap;
  if (!heap)
    return 1;
  int status = play(heap);
  return heap.destroy() || Node::alive ? fail("something leaked") : status;
}
