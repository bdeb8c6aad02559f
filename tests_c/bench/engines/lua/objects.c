/* Lua: tables with a few named fields. */
#include "common.h"

static int64_t churn(lua_State *L, const trial *run) {
  lua_newtable(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_createtable(L, 0, 2);
    set_integer(L, VALUE_KEY, i);
    set_slot(L, OWNER_KEY, SUBJECT);
    if (is_sampled(i))
      sum += digest(L);
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(CHURN, churn)

static int64_t field(lua_State *L, const trial *run) {
  lua_createtable(L, 0, FIELD_COUNT);
  for (int i = 0; i < FIELD_COUNT; i++) {
    lua_pushstring(L, field_names[i]);
    lua_pushinteger(L, 0);
    lua_setfield(L, SUBJECT, field_names[i]);
  }
  int top = lua_gettop(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    int key = SUBJECT + 1 + (int)(i % FIELD_COUNT);
    lua_pushvalue(L, key);
    lua_gettable(L, SUBJECT); /* for a key that is there, faster than raw access */
    lua_Integer next = lua_tointeger(L, -1) + 1;
    lua_pushvalue(L, key);
    lua_pushinteger(L, next);
    lua_settable(L, SUBJECT);
    sum += next;
    if (i % FIELD_COUNT == FIELD_COUNT - 1)
      lua_settop(L, top); /* one pop for the values of a whole round */
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(FIELD, field)

static int64_t wide(lua_State *L, const trial *run) {
  int keys = push_field_keys(L, WIDE_FIELD_COUNT);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_createtable(L, 0, WIDE_FIELD_COUNT);
    for (int f = 0; f < WIDE_FIELD_COUNT; f++)
      set_integer(L, keys + f, i + f);
    if (is_sampled(i))
      for (int f = 0; f < WIDE_FIELD_COUNT; f++) {
        push_field(L, keys + f);
        sum += pop_integer(L);
      }
    lua_pop(L, 1);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(WIDE, wide)

/* Field f holds f + 1. */
static void push_numbered_table(lua_State *L) {
  lua_createtable(L, 0, FIELD_COUNT);
  for (int f = 0; f < FIELD_COUNT; f++) {
    lua_pushinteger(L, f + 1);
    lua_setfield(L, -2, field_names[f]);
  }
}

static int64_t walk(lua_State *L, const trial *run) {
  push_numbered_table(L);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i += FIELD_COUNT)
    for (lua_pushnil(L); lua_next(L, SUBJECT);)
      sum += pop_integer(L);
  end(L, run, bytes);
  return sum;
}
PROVIDE(WALK, walk)

static int64_t reads;

/* The key is on top already. */
static int count_and_get(lua_State *L) {
  reads++;
  lua_rawget(L, lua_upvalueindex(1));
  return 1;
}

static int64_t proxy(lua_State *L, const trial *run) {
  lua_newtable(L);
  lua_createtable(L, 0, 1);
  push_numbered_table(L);
  lua_pushcclosure(L, count_and_get, 1);
  lua_setfield(L, -2, "__index");
  lua_setmetatable(L, SUBJECT);
  int keys = push_field_keys(L, FIELD_COUNT);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, keys + (int)(i % FIELD_COUNT));
    lua_gettable(L, SUBJECT);
    sum += pop_integer(L);
  }
  end(L, run, bytes);
  return sum + reads;
}
PROVIDE(PROXY, proxy)
