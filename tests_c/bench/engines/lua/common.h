/* What the workloads on Lua and LuaJIT share. Keys and lasting values sit in stack slots, tables
 * are made at their final size, and the standard libraries are not loaded. */
#ifndef BENCH_LUA_COMMON_H
#define BENCH_LUA_COMMON_H

#include <lauxlib.h>
#include <lua.h>

#include "engine.h"

extern int64_t (*bodies[WORKLOAD_COUNT])(lua_State *, const trial *);

/* Stack slots. SUBJECT is the first lasting value that a workload makes. */
enum { VALUE_KEY = 1, OWNER_KEY, PEER_KEY, LEFT_KEY, RIGHT_KEY, SUBJECT };

/* LuaJIT has the API of Lua 5.1. `raw_get` is lua_rawget, and gives the type of what it pushed. */
#if LUA_VERSION_NUM == 501
#define lua_rawlen lua_objlen
#define lua_newuserdatauv(L, size, user_values) lua_newuserdata(L, size)
#define raw_get(L, table) (lua_rawget(L, table), lua_type(L, -1))
#else
#define raw_get lua_rawget
#endif

/* These start and stop the clock. `begin` gives the bytes in use, and the others check that they
 * have not grown. */
int64_t begin(lua_State *L, const trial *run);
void end(lua_State *L, const trial *run, int64_t bytes_before);
void end_finalized(lua_State *L, const trial *run, int64_t bytes_before);
void end_with_strings(lua_State *L, const trial *run, int64_t bytes_before);

/* Pushes the first `count` of field_names, and returns the slot of the first. */
int push_field_keys(lua_State *L, int count);

/* Pushes an array of tables with one integer field. If entangled, each also points at the array. */
void push_live_set(lua_State *L, int64_t size, bool entangle);

/* Sets a field of the table on top to the value in a slot. */
static inline void set_slot(lua_State *L, int key, int value) {
  lua_pushvalue(L, key);
  lua_pushvalue(L, value);
  lua_rawset(L, -3);
}

static inline void set_integer(lua_State *L, int key, int64_t integer) {
  lua_pushvalue(L, key);
  lua_pushinteger(L, integer);
  lua_rawset(L, -3);
}

/* Pushes a field of the table on top, and returns its type. */
static inline int push_field(lua_State *L, int key) {
  lua_pushvalue(L, key);
  return raw_get(L, -2);
}

/* For the table on top: its value, and one if its owner is the subject. */
static inline int64_t digest(lua_State *L) {
  push_field(L, VALUE_KEY);
  int64_t sum = lua_tointeger(L, -1);
  lua_pop(L, 1);
  push_field(L, OWNER_KEY);
  sum += lua_rawequal(L, -1, SUBJECT);
  lua_pop(L, 1);
  return sum;
}

static inline int64_t pop_integer(lua_State *L) {
  int64_t integer = lua_tointeger(L, -1);
  lua_pop(L, 1);
  return integer;
}

static inline int64_t pop_string_digest(lua_State *L) {
  size_t length;
  const char *bytes = lua_tolstring(L, -1, &length);
  int64_t sum = string_digest(bytes, length);
  lua_pop(L, 1);
  return sum;
}

static inline void push_metatable(lua_State *L, lua_CFunction finalizer) {
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, finalizer);
  lua_setfield(L, -2, "__gc");
}

#endif
