/* Lua: calls that fail. */
#include "common.h"

/* Not luaL_error, which formats and adds a position. */
static int refuse(lua_State *L) {
  lua_pushliteral(L, FAILURE_MESSAGE);
  return lua_error(L);
}

static int64_t throw_message(lua_State *L, const trial *run) {
  lua_pushcfunction(L, refuse);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, SUBJECT);
    REQUIRE(lua_pcall(L, 0, 0, 0) == LUA_ERRRUN);
    sum += message_digest(lua_tostring(L, -1));
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(THROW, throw_message)

static int give_up(lua_State *L) {
  lua_pushinteger(L, lua_tointeger(L, 1) + 1);
  return lua_error(L);
}

/* Holds a table while it calls its upvalue. */
static int delegate(lua_State *L) {
  lua_newtable(L);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushvalue(L, 1);
  lua_call(L, 1, 1);
  return 1;
}

static int64_t panic(lua_State *L, const trial *run) {
  lua_pushcfunction(L, give_up);
  lua_pushcclosure(L, delegate, 1);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, SUBJECT);
    lua_pushinteger(L, i);
    REQUIRE(lua_pcall(L, 1, 1, 0) == LUA_ERRRUN);
    sum += pop_integer(L);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(PANIC, panic)
