/* Lua: tables whose keys are data. They start empty on every engine. */
#include "common.h"

static int64_t sparse(lua_State *L, const trial *run) {
  int64_t sum = 0, bytes = begin(L, run);
  lua_newtable(L);
  for (int64_t i = 0; i < run->count; i++) {
    int32_t id = sparse_id(i);
    lua_rawgeti(L, SUBJECT, id);
    int64_t next = pop_integer(L) + 1;
    lua_pushinteger(L, next);
    lua_rawseti(L, SUBJECT, id);
    sum += next;
  }
  lua_pop(L, 1);
  end(L, run, bytes);
  return sum;
}
PROVIDE(SPARSE, sparse)
