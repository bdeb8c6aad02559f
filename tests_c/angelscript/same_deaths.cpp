// One class, registered with AngelScript and with Tenure. The same seeded edits are made to a graph
// under each, and after each full collection the same objects must be dead.
#include <angelscript.h>
#include <vector>

#include "check.h"
#include "seeded_dice.h"

namespace {

using Deaths = std::vector<bool>;

class Vertex {
public:
  explicit Vertex(Deaths &deaths) : deaths_(deaths), id_(deaths.size()) {
    deaths.push_back(false);
    tn_count_init(&count_);
  }

  void add_ref() { tn_count_add(&count_, 1); }
  void release() {
    if (tn_count_add(&count_, -1) == 0)
      delete this;
  }
  int count() { return static_cast<int>(tn_count_get(&count_)); }
  void set_flag() { tn_count_set_flag(&count_); }
  bool flag() { return tn_count_get_flag(&count_); }

  void enum_refs(asIScriptEngine *engine) {
    for (Vertex *target : edges)
      engine->GCEnumCallback(target);
  }
  void enum_refs(tn_visitor *visitor) {
    for (Vertex *target : edges)
      tn_visit_host(visitor, target);
  }
  void release_refs(void *) {
    while (!edges.empty())
      drop(edges, 0);
  }

  static void keep(std::vector<Vertex *> &references, Vertex *target) {
    target->add_ref();
    references.push_back(target);
  }
  static void drop(std::vector<Vertex *> &references, size_t index) {
    Vertex *target = references[index];
    references[index] = references.back();
    references.pop_back();
    target->release();
  }

  std::vector<Vertex *> edges;

private:
  ~Vertex() {
    release_refs(nullptr);
    deaths_[id_] = true;
  }

  tn_count count_;
  Deaths &deaths_;
  size_t id_;
};

class AngelScript {
public:
  AngelScript() : engine_(asCreateScriptEngine()) {
    CHECK(engine_ && engine_->RegisterObjectType("vertex", 0, asOBJ_REF | asOBJ_GC) >= 0);
    behave(asBEHAVE_ADDREF, "void f()", asMETHOD(Vertex, add_ref));
    behave(asBEHAVE_RELEASE, "void f()", asMETHOD(Vertex, release));
    behave(asBEHAVE_GETREFCOUNT, "int f()", asMETHOD(Vertex, count));
    behave(asBEHAVE_SETGCFLAG, "void f()", asMETHOD(Vertex, set_flag));
    behave(asBEHAVE_GETGCFLAG, "bool f()", asMETHOD(Vertex, flag));
    behave(asBEHAVE_ENUMREFS, "void f(int&in)",
           asMETHODPR(Vertex, enum_refs, (asIScriptEngine *), void));
    behave(asBEHAVE_RELEASEREFS, "void f(int&in)", asMETHOD(Vertex, release_refs));
    type_ = engine_->GetTypeInfoByName("vertex");
  }
  ~AngelScript() { engine_->ShutDownAndRelease(); }

  void notify(Vertex *vertex) {
    CHECK(engine_->NotifyGarbageCollectorOfNewObject(vertex, type_) >= 0);
  }
  void step() { engine_->GarbageCollect(asGC_ONE_STEP); }
  void collect() { engine_->GarbageCollect(asGC_FULL_CYCLE); }

private:
  void behave(asEBehaviours behaviour, const char *declaration, const asSFuncPtr &method) {
    CHECK(engine_->RegisterObjectBehaviour("vertex", behaviour, declaration, method,
                                           asCALL_THISCALL) >= 0);
  }

  asIScriptEngine *engine_;
  asITypeInfo *type_;
};

class Tenure {
public:
  Tenure() : heap_(recorded_heap(0)) {
    tn_behaviours table = {sizeof table,
                           "vertex",
                           TN_TYPE_GC,
                           [](void *v) { self(v)->add_ref(); },
                           [](void *v) { self(v)->release(); },
                           [](void *v) { return static_cast<uint32_t>(self(v)->count()); },
                           [](void *v) { self(v)->set_flag(); },
                           [](void *v) { return self(v)->flag(); },
                           [](void *v, tn_visitor *visitor) { self(v)->enum_refs(visitor); },
                           [](void *v, tn_heap *heap) { self(v)->release_refs(heap); }};
    CHECK(type_ = tn_type_register(heap_, &table));
  }
  ~Tenure() { CHECK_DESTROY(heap_); }

  void notify(Vertex *vertex) { CHECK(tn_gc_notify(heap_, type_, vertex)); }
  void step() { tn_gc_step(heap_, 0); }
  void collect() { tn_gc_collect(heap_); }

private:
  static Vertex *self(void *object) { return static_cast<Vertex *>(object); }

  tn_heap *heap_;
  const tn_type *type_;
};

Vertex *wander(dice &d, const std::vector<Vertex *> &roots) {
  Vertex *at = roots[roll(&d, roots.size())];
  for (size_t hops = roll(&d, 4); hops > 0 && !at->edges.empty(); hops--)
    at = at->edges[roll(&d, at->edges.size())];
  return at;
}

// The seed sets how dense the graph is, from scattered rings to one large knot.
template <class Collector>
void edit(Collector &collector, dice &d, size_t density, std::vector<Vertex *> &roots,
          Deaths &deaths) {
  size_t move = roots.empty() ? 0 : roll(&d, 12 + density);
  if (move < 4) {
    roots.push_back(new Vertex(deaths));
    collector.notify(roots.back());
  } else if (move < 8) {
    Vertex::drop(roots, roll(&d, roots.size()));
  } else if (move == 8) {
    Vertex::keep(roots, wander(d, roots));
  } else if (move == 9) {
    Vertex *from = wander(d, roots);
    if (!from->edges.empty())
      Vertex::drop(from->edges, roll(&d, from->edges.size()));
  } else if (move == 10) {
    collector.step();
  } else {
    Vertex *from = wander(d, roots);
    Vertex::keep(from->edges, wander(d, roots));
  }
}

constexpr int SEEDS = 120, COLLECTIONS = 5, EDITS = 300;

// Who is dead after each collection. Before the last, the host lets everything go.
template <class Collector> std::vector<Deaths> history(uint64_t seed) {
  Deaths deaths;
  Collector collector;
  std::vector<Deaths> seen;
  std::vector<Vertex *> roots;
  dice d = {seed};
  for (int collection = 1; collection <= COLLECTIONS; collection++) {
    for (int i = 0; i < EDITS; i++)
      edit(collector, d, seed % 10, roots, deaths);
    while (collection == COLLECTIONS && !roots.empty())
      Vertex::drop(roots, 0);
    collector.collect();
    seen.push_back(deaths);
  }
  return seen;
}

void the_same_objects_die() {
  size_t dead = 0, alive = 0;
  for (int seed = 0; seed < SEEDS; seed++) {
    std::vector<Deaths> theirs = history<AngelScript>(seed), ours = history<Tenure>(seed);
    for (int i = 0; i < COLLECTIONS; i++) {
      if (ours[i] != theirs[i])
        FAIL("seed %d: the dead differ after collection %d", seed, i + 1);
      for (bool died : ours[i]) {
        CHECK(died || i + 1 < COLLECTIONS);
        (died ? dead : alive)++;
      }
    }
  }
  CHECK(alive > dead / 20 && dead > alive / 20);
}

} // namespace

int main() { RUN_ALONE(the_same_objects_die); }
