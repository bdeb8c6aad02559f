/* Gives each workload on Lua or LuaJIT a state, and checks that its garbage went. */
#include "common.h"

enum { STACK_SLOTS = 128 }; /* a tree takes two for each level */

int64_t (*bodies[WORKLOAD_COUNT])(lua_State *, const trial *);

/* Collects in full, and returns the bytes still in use. */
static int64_t collect(lua_State *L) {
  lua_gc(L, LUA_GCCOLLECT, 0);
  return (int64_t)lua_gc(L, LUA_GCCOUNT, 0) * 1024 + lua_gc(L, LUA_GCCOUNTB, 0);
}

int64_t begin(lua_State *L, const trial *run) {
  int64_t bytes = collect(L);
  clock_start(run);
  return bytes;
}

/* The last collection is timed, since nothing else frees the last of the garbage. */
void end(lua_State *L, const trial *run, int64_t bytes_before) {
  int64_t bytes = collect(L);
  clock_stop(run);
  REQUIRE(bytes <= bytes_before + LEFTOVER_BYTES);
}

/* A finalized object is freed by the collection after the one that finalized it. */
void end_finalized(lua_State *L, const trial *run, int64_t bytes_before) {
  collect(L);
  end(L, run, bytes_before);
}

/* Each collection only halves the table of strings. That frees no value, so it is not timed. */
void end_with_strings(lua_State *L, const trial *run, int64_t bytes_before) {
  int64_t bytes = collect(L);
  clock_stop(run);
  for (int64_t fewer; (fewer = collect(L)) < bytes;)
    bytes = fewer;
  REQUIRE(bytes <= bytes_before + LEFTOVER_BYTES);
}

int push_field_keys(lua_State *L, int count) {
  for (int i = 0; i < count; i++)
    lua_pushstring(L, field_names[i]);
  return lua_gettop(L) - count + 1;
}

int64_t engine_run(workload_id id, const trial *run) {
  static const char *const keys[SUBJECT - 1] = {"value", "owner", "peer", "left", "right"};
  REQUIRE(bodies[id] != NULL);
  lua_State *L = luaL_newstate();
  REQUIRE(L != NULL && lua_checkstack(L, STACK_SLOTS));
  for (int i = 0; i < SUBJECT - 1; i++)
    lua_pushstring(L, keys[i]);
  int64_t checksum = bodies[id](L, run);
  lua_close(L);
  return checksum;
}
