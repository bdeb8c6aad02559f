/* Lua: the workloads whose figure is resident memory. */
#include <stdlib.h>

#include "common.h"

static int64_t idle(lua_State *L, const trial *run) {
  (void)L;
  lua_State **states = calloc((size_t)run->size, sizeof *states);
  REQUIRE(states != NULL);
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->size; i++) {
    states[i] = luaL_newstate();
    REQUIRE(states[i] != NULL);
    lua_newtable(states[i]);
    sum += lua_istable(states[i], -1);
    lua_pop(states[i], 1);
  }
  clock_stop(run);
  for (int64_t i = 0; i < run->size; i++)
    lua_close(states[i]);
  free(states);
  return sum;
}
PROVIDE(IDLE, idle)

static int64_t shrink(lua_State *L, const trial *run) {
  int64_t bytes = begin(L, run);
  push_live_set(L, run->size, true);
  int64_t sum = (int64_t)lua_rawlen(L, SUBJECT);
  lua_pop(L, 1);
  end(L, run, bytes);
  return sum;
}
PROVIDE(SHRINK, shrink)

static int64_t footprint(lua_State *L, const trial *run) {
  lua_createtable(L, (int)run->size, 0);
  int keys = push_field_keys(L, SMALL_FIELD_COUNT);
  clock_start(run);
  for (int i = 0; i < run->size; i++) {
    lua_createtable(L, 0, SMALL_FIELD_COUNT);
    for (int f = 0; f < SMALL_FIELD_COUNT; f++)
      set_integer(L, keys + f, small_field(i, f));
    lua_rawseti(L, SUBJECT, i + 1);
  }
  clock_stop(run);
  int64_t sum = 0;
  for (int i = 0; i < run->size; i++) {
    lua_rawgeti(L, SUBJECT, i + 1);
    push_field(L, keys + SMALL_FIELD_COUNT - 1);
    sum += lua_tointeger(L, -1);
    lua_pop(L, 2);
  }
  return sum;
}
PROVIDE(FOOTPRINT, footprint)
