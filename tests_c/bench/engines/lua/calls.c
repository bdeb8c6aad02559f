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

static int successor(lua_State *L) {
  lua_pushinteger(L, lua_tointeger(L, 2) + 1);
  return 1;
}

static int64_t method(lua_State *L, const trial *run) {
  enum { NAME = SUBJECT, SELF };
  lua_pushliteral(L, "next");
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, successor);
  lua_setfield(L, SELF, "next");
  for (int level = 0; level < CHAIN_LENGTH; level++) {
    lua_createtable(L, 0, 1);
    lua_pushinteger(L, level);
    lua_setfield(L, -2, field_names[level]);
    lua_createtable(L, 0, 1);
    lua_pushvalue(L, SELF);
    lua_setfield(L, -2, "__index");
    lua_setmetatable(L, -2);
    lua_replace(L, SELF);
  }
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, NAME);
    lua_gettable(L, SELF);
    lua_pushvalue(L, SELF);
    lua_pushinteger(L, i);
    REQUIRE(lua_pcall(L, 2, 1, 0) == LUA_OK);
    sum += pop_integer(L);
  }
  end(L, run, bytes);
  return sum;
}
PROVIDE(METHOD, method)

/* A luaL_Buffer is Lua's memory that an error cannot leak. It starts on the C stack. */
static int to_capitals(lua_State *L) {
  size_t length;
  const char *bytes = lua_tolstring(L, 1, &length);
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  REQUIRE(length <= LUAL_BUFFERSIZE);
  copy_in_capitals(luaL_prepbuffer(&buffer), bytes, length);
  luaL_addsize(&buffer, length);
  luaL_pushresult(&buffer);
  return 1;
}

static int64_t upper(lua_State *L, const trial *run) {
  lua_pushcfunction(L, to_capitals);
  int64_t sum = 0, bytes = begin(L, run);
  for (int64_t i = 0; i < run->count; i++) {
    lua_pushvalue(L, SUBJECT);
    lua_pushlstring(L, prose + piece_start(i), string_length(i));
    REQUIRE(lua_pcall(L, 1, 1, 0) == LUA_OK);
    sum += pop_string_digest(L);
  }
  end_with_strings(L, run, bytes);
  return sum;
}
PROVIDE(UPPER, upper)
