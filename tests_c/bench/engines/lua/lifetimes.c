/* Lua: keeping a value alive, and learning of its death. */
#include "common.h"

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
PROVIDE(HOLD, hold)

static int64_t finalized;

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
PROVIDE(FINALIZE, finalize)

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
PROVIDE(HOOK, hook)
