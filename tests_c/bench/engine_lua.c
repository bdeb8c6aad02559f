/* The workloads on Lua. Keys and lasting values sit in stack slots, tables are made at their final
 * size, and the standard libraries are not loaded. */
#include <lauxlib.h>
#include <lua.h>
#include <stdlib.h>

#include "engine.h"

/* Stack slots. SUBJECT is the one lasting value that a workload makes. */
enum { VALUE_KEY = 1, OWNER_KEY, PEER_KEY, LEFT_KEY, RIGHT_KEY, SUBJECT };

enum { STACK_SLOTS = 128 }; /* a tree takes two for each level */

static int64_t finalized;

/* Sets a field of the table on top to the value in a slot. */
static void set_slot(lua_State *L, int key, int value) {
  lua_pushvalue(L, key);
  lua_pushvalue(L, value);
  lua_rawset(L, -3);
}

static void set_integer(lua_State *L, int key, int64_t integer) {
  lua_pushvalue(L, key);
  lua_pushinteger(L, integer);
  lua_rawset(L, -3);
}

/* Pushes a field of the table on top, and returns its type. */
static int push_field(lua_State *L, int key) {
  lua_pushvalue(L, key);
  return lua_rawget(L, -2);
}

/* For the table on top: its value, and one if its owner is the subject. */
static int64_t digest(lua_State *L) {
  push_field(L, VALUE_KEY);
  int64_t sum = lua_tointeger(L, -1);
  lua_pop(L, 1);
  push_field(L, OWNER_KEY);
  sum += lua_rawequal(L, -1, SUBJECT);
  lua_pop(L, 1);
  return sum;
}

/* Collects in full, and returns the bytes still in use. */
static int64_t collect(lua_State *L) {
  lua_gc(L, LUA_GCCOLLECT);
  return (int64_t)lua_gc(L, LUA_GCCOUNT) * 1024 + lua_gc(L, LUA_GCCOUNTB);
}

static int64_t begin(lua_State *L, const trial *run) {
  int64_t bytes = collect(L);
  clock_start(run);
  return bytes;
}

/* The last collection is timed, since nothing else frees the last of the garbage. */
static void end(lua_State *L, const trial *run, int64_t bytes_before) {
  int64_t bytes = collect(L);
  clock_stop(run);
  REQUIRE(bytes <= bytes_before + LEFTOVER_BYTES);
}

static int64_t hold(lua_State *L, const trial *run) {
  lua_newtable(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, SUBJECT);
    int reference = luaL_ref(L, LUA_REGISTRYINDEX);
    sum += reference != LUA_REFNIL;
    luaL_unref(L, LUA_REGISTRYINDEX, reference);
  }
  end(L, run, bytes);
  return sum;
}

static int64_t churn(lua_State *L, const trial *run) {
  lua_newtable(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_createtable(L, 0, 2);
    set_integer(L, VALUE_KEY, i);
    set_slot(L, OWNER_KEY, SUBJECT);
    if (is_sampled(i))
      sum += digest(L);
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}

static int64_t field(lua_State *L, const trial *run) {
  lua_createtable(L, 0, FIELD_COUNT);
  for (int i = 0; i < FIELD_COUNT; i++) {
    lua_pushstring(L, field_names[i]);
    lua_pushinteger(L, 0);
    lua_setfield(L, SUBJECT, field_names[i]);
  }
  int top = lua_gettop(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    int key = SUBJECT + 1 + (int)(i % FIELD_COUNT);
    lua_pushvalue(L, key);
    lua_gettable(L, SUBJECT); /* for a key that is there, faster than raw access */
    lua_Integer next = lua_tointeger(L, -1) + 1;
    lua_pushvalue(L, key);
    lua_pushinteger(L, next);
    lua_settable(L, SUBJECT);
    sum += next;
    if (i % FIELD_COUNT == FIELD_COUNT - 1)
      lua_settop(L, top); /* one pop for the values of a whole round */
  }
  end(L, run, bytes);
  return sum;
}

static void push_tree(lua_State *L, int64_t nodes);

static void set_branch(lua_State *L, int key, int64_t nodes) {
  if (nodes == 0)
    return;
  lua_pushvalue(L, key);
  push_tree(L, nodes);
  lua_rawset(L, -3);
}

static void push_tree(lua_State *L, int64_t nodes) {
  lua_createtable(L, 0, nodes > 1 ? 2 : 0);
  set_branch(L, LEFT_KEY, left_nodes(nodes));
  set_branch(L, RIGHT_KEY, right_nodes(nodes));
}

static int64_t walk_tree(lua_State *L) {
  int64_t nodes = 1;
  if (push_field(L, LEFT_KEY) != LUA_TNIL)
    nodes += walk_tree(L);
  lua_pushvalue(L, RIGHT_KEY);
  if (lua_rawget(L, -3) != LUA_TNIL)
    nodes += walk_tree(L);
  lua_pop(L, 2);
  return nodes;
}

static int64_t trees(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    push_tree(L, run->size);
    sum += walk_tree(L);
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}

static void push_live_set(lua_State *L, int64_t size, bool entangle) {
  lua_createtable(L, (int)size, 0);
  for (int64_t i = 0; i < size; i++) {
    lua_createtable(L, 0, 1 + entangle);
    set_integer(L, VALUE_KEY, i);
    if (entangle)
      set_slot(L, OWNER_KEY, SUBJECT);
    lua_rawseti(L, SUBJECT, i + 1);
  }
}

static int64_t cycles_beside_live_set(lua_State *L, const trial *run, bool entangle) {
  enum { FIRST = SUBJECT + 1 };
  push_live_set(L, run->size, entangle);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_createtable(L, 0, 1 + entangle);
    if (entangle)
      set_slot(L, OWNER_KEY, SUBJECT);
    lua_pushvalue(L, PEER_KEY);
    lua_createtable(L, 0, 1);
    set_slot(L, PEER_KEY, FIRST);
    lua_rawset(L, FIRST);
    if (is_sampled(i)) {
      push_field(L, PEER_KEY);
      push_field(L, PEER_KEY);
      sum += lua_rawequal(L, -1, FIRST);
    }
    lua_settop(L, SUBJECT);
    clock_lap(run);
  }
  end(L, run, bytes);
  for (int64_t i = 0; i < run->size; i++) {
    lua_rawgeti(L, SUBJECT, i + 1);
    sum += digest(L);
    lua_pop(L, 1);
  }
  return sum;
}

static int64_t cycles(lua_State *L, const trial *run) {
  return cycles_beside_live_set(L, run, false);
}

static int64_t entangled(lua_State *L, const trial *run) {
  return cycles_beside_live_set(L, run, true);
}

static void push_metatable(lua_State *L, lua_CFunction finalizer) {
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, finalizer);
  lua_setfield(L, -2, "__gc");
}

/* A finalized object is freed by the collection after the one that finalized it. */
static void end_finalized(lua_State *L, const trial *run, int64_t bytes_before) {
  collect(L);
  end(L, run, bytes_before);
}

static int count_finalized(lua_State *L) {
  (void)L;
  finalized++;
  return 0;
}

static int64_t finalize(lua_State *L, const trial *run) {
  push_metatable(L, count_finalized);
  int64_t bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_newtable(L);
    lua_pushvalue(L, SUBJECT);
    lua_setmetatable(L, -2);
    lua_pop(L, 1);
  }
  end_finalized(L, run, bytes);
  return finalized;
}

static int count_freed(lua_State *L) {
  ++**(int64_t **)lua_touserdata(L, 1);
  return 0;
}

static int64_t hook(lua_State *L, const trial *run) {
  push_metatable(L, count_freed);
  int64_t freed = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    *(int64_t **)lua_newuserdatauv(L, sizeof(int64_t *), 0) = &freed;
    lua_pushvalue(L, SUBJECT);
    lua_setmetatable(L, -2);
    lua_pop(L, 1);
  }
  end_finalized(L, run, bytes);
  return freed;
}

static int add(lua_State *L) {
  lua_pushinteger(L, lua_tointeger(L, 1) + lua_tointeger(L, 2));
  return 1;
}

static int64_t call(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushcfunction(L, add);
    lua_pushinteger(L, i);
    lua_pushinteger(L, 1);
    REQUIRE(lua_pcall(L, 2, 1, 0) == LUA_OK);
    sum += lua_tointeger(L, -1);
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}

static int64_t idle(lua_State *L, const trial *run) {
  (void)L;
  lua_State **states = calloc((size_t)run->size, sizeof *states);
  REQUIRE(states != NULL);
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->size; i++) {
    states[i] = luaL_newstate();
    REQUIRE(states[i] != NULL);
    lua_newtable(states[i]);
    sum += lua_istable(states[i], -1);
    lua_pop(states[i], 1);
  }
  clock_stop(run);
  for (int64_t i = 0; i < run->size; i++)
    lua_close(states[i]);
  free(states);
  return sum;
}

static int64_t shrink(lua_State *L, const trial *run) {
  int64_t bytes = begin(L, run);
  push_live_set(L, run->size, true);
  int64_t sum = (int64_t)lua_rawlen(L, SUBJECT);
  lua_pop(L, 1);
  end(L, run, bytes);
  return sum;
}

int64_t engine_run(workload_id id, const trial *run) {
  static int64_t (*const bodies[WORKLOAD_COUNT])(lua_State *, const trial *) = {
      [HOLD] = hold,     [CHURN] = churn,         [FIELD] = field,       [TREES] = trees,
      [CYCLES] = cycles, [ENTANGLED] = entangled, [FINALIZE] = finalize, [HOOK] = hook,
      [CALL] = call,     [IDLE] = idle,           [SHRINK] = shrink};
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
