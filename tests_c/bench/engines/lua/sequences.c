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

/* The usual queue of Lua: the indexes of both ends only rise, so no item moves. */
static int64_t queue(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  lua_newtable(L);
  for (int i = 0; i < QUEUE_LENGTH + run->count; i++) {
    lua_pushinteger(L, i);
    lua_rawseti(L, SUBJECT, i);
    if (i < QUEUE_LENGTH)
      continue;
    lua_rawgeti(L, SUBJECT, i - QUEUE_LENGTH);
    sum += pop_integer(L);
    lua_pushnil(L);
    lua_rawseti(L, SUBJECT, i - QUEUE_LENGTH);
  }
  lua_pop(L, 1);
  end(L, run, bytes);
  return sum;
}
PROVIDE(QUEUE, queue)
