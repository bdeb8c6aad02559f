/* Lua: tables as sequences. */
#include "common.h"

static int64_t tuple(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_createtable(L, 3, 0);
    for (int item = 0; item < 3; item++) {
      lua_pushinteger(L, i + item);
      lua_rawseti(L, SUBJECT, item + 1);
    }
    lua_rawgeti(L, SUBJECT, 2);
    sum += lua_tointeger(L, -1);
    lua_pop(L, 2);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(TUPLE, tuple)
