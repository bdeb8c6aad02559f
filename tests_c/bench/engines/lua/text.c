/* Lua: strings. */
#include "common.h"

static int64_t slice(lua_State *L, const trial *run) {
  lua_pushlstring(L, prose, PROSE_BYTES);
  const char *whole = lua_tostring(L, SUBJECT);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushlstring(L, whole + piece_start(2 * i), piece_length(2 * i));
    lua_pushlstring(L, whole + piece_start(2 * i + 1), piece_length(2 * i + 1));
    lua_concat(L, 2);
    size_t length;
    const char *joined = lua_tolstring(L, -1, &length);
    sum += joined_digest(joined, length);
    lua_pop(L, 1);
  }
  end_with_strings(L, run, bytes);
  return sum;
}
PROVIDE(SLICE, slice)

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
