// The `host` workload on AngelScript, with automatic collection on, as it is by default.
#include <angelscript.h>

#include "engine.h"
#include "engines/ring.h"

namespace {

void enum_refs(asIScriptEngine *engine, ring_node *node) {
  if (node->next)
    engine->GCEnumCallback(node->next);
}

void release_refs(asIScriptEngine *, ring_node *node) { ring_unlink(node); }

asITypeInfo *register_ring(asIScriptEngine *engine) {
  REQUIRE(engine->RegisterObjectType("ring", 0, asOBJ_REF | asOBJ_GC) >= 0);
  auto behave = [engine](asEBehaviours behaviour, const char *declaration, asSFuncPtr function) {
    REQUIRE(engine->RegisterObjectBehaviour("ring", behaviour, declaration, function,
                                            asCALL_CDECL_OBJLAST) >= 0);
  };
  behave(asBEHAVE_ADDREF, "void f()", asFUNCTION(ring_add_ref));
  behave(asBEHAVE_RELEASE, "void f()", asFUNCTION(ring_release));
  behave(asBEHAVE_GETREFCOUNT, "int f()", asFUNCTION(ring_get_count));
  behave(asBEHAVE_SETGCFLAG, "void f()", asFUNCTION(ring_set_flag));
  behave(asBEHAVE_GETGCFLAG, "bool f()", asFUNCTION(ring_get_flag));
  behave(asBEHAVE_ENUMREFS, "void f(int&in)", asFUNCTION(enum_refs));
  behave(asBEHAVE_RELEASEREFS, "void f(int&in)", asFUNCTION(release_refs));
  return engine->GetTypeInfoByName("ring");
}

int64_t host(asIScriptEngine *engine, const trial *run) {
  asITypeInfo *type = register_ring(engine);
  clock_start(run);
  for (int64_t i = 0; i < run->size; i += 2) {
    ring_node *pair[2];
    ring_make(pair);
    REQUIRE(engine->NotifyGarbageCollectorOfNewObject(pair[0], type) >= 0);
    REQUIRE(engine->NotifyGarbageCollectorOfNewObject(pair[1], type) >= 0);
    ring_release(pair[0]);
    ring_release(pair[1]);
    clock_lap(run);
  }
  engine->GarbageCollect(asGC_FULL_CYCLE);
  clock_stop(run);
  return ring_nodes_freed;
}

} // namespace

int64_t engine_run(workload_id id, const trial *run) {
  REQUIRE(id == HOST);
  asIScriptEngine *engine = asCreateScriptEngine();
  REQUIRE(engine != nullptr);
  int64_t checksum = host(engine, run);
  engine->ShutDownAndRelease();
  return checksum;
}
