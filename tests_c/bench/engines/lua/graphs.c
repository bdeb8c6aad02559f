/* Lua: large graphs of tables, with and without cycles. */
#include "common.h"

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
  if (raw_get(L, -3) != LUA_TNIL)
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
PROVIDE(TREES, trees)

void push_live_set(lua_State *L, int64_t size, bool entangle) {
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
PROVIDE(CYCLES, cycles)

static int64_t entangled(lua_State *L, const trial *run) {
  return cycles_beside_live_set(L, run, true);
}
PROVIDE(ENTANGLED, entangled)
