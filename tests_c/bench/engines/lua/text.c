/* Lua: strings. */
#include "common.h"

/* LuaJIT's lua_tolstring would format a double, so lua_pushfstring is the faster. */
static int64_t format(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
#if LUA_VERSION_NUM == 501
    lua_pushfstring(L, "%d", formatted_integer(i));
#else
    lua_pushinteger(L, formatted_integer(i));
#endif
    sum += pop_string_digest(L);
  }
  end_with_strings(L, run, bytes);
  return sum;
}
PROVIDE(FORMAT, format)
