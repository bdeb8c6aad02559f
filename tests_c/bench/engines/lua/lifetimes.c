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

static int64_t weak(lua_State *L, const trial *run) {
  enum { WEAK_TABLE = SUBJECT + 1 };
  lua_newtable(L);
  lua_createtable(L, 1, 0);
  lua_createtable(L, 0, 1);
  lua_pushliteral(L, "v");
  lua_setfield(L, -2, "__mode");
  lua_setmetatable(L, WEAK_TABLE);
  lua_pushvalue(L, SUBJECT);
  lua_rawseti(L, WEAK_TABLE, 1);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_rawgeti(L, WEAK_TABLE, 1);
    if (is_sampled(i))
      sum += lua_rawequal(L, -1, SUBJECT);
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(WEAK, weak)

static int release_entity(lua_State *L) {
  (*(entity **)lua_touserdata(L, 1))->count--;
  return 0;
}

/* The type is checked against a metatable in a slot, where luaL_checkudata would look it up. */
static int64_t wrap(lua_State *L, const trial *run) {
  entity all[ENTITY_COUNT];
  entities_make(all);
  push_metatable(L, release_entity);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    entity *chosen = &all[pick(i, ENTITY_COUNT)];
    chosen->count++;
    *(entity **)lua_newuserdatauv(L, sizeof chosen, 0) = chosen;
    lua_pushvalue(L, SUBJECT);
    lua_setmetatable(L, -2);
    REQUIRE(lua_getmetatable(L, -1) && lua_rawequal(L, -1, SUBJECT));
    sum += (*(entity **)lua_touserdata(L, -2))->id;
    lua_pop(L, 2);
  }
  end_finalized(L, run, bytes);
  REQUIRE(entities_are_released(all));
  return sum;
}
PROVIDE(WRAP, wrap)
