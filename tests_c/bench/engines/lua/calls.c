/* Lua: calls of C functions. */
#include "common.h"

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
PROVIDE(CALL, call)
