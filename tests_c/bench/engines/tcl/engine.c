/* The workloads on Tcl's values. They need no interpreter, so none is made. */
#include <string.h>
#include <tcl.h>

#include "engine.h"

static Tcl_Obj *owned(Tcl_Obj *value) {
  Tcl_IncrRefCount(value);
  return value;
}

static void drop(Tcl_Obj *value) { Tcl_DecrRefCount(value); }

static Tcl_WideInt integer_of(Tcl_Obj *value) {
  Tcl_WideInt integer;
  REQUIRE(Tcl_GetWideIntFromObj(NULL, value, &integer) == TCL_OK);
  return integer;
}

static Tcl_Obj *get(Tcl_Obj *dict, Tcl_Obj *key) {
  Tcl_Obj *value;
  REQUIRE(Tcl_DictObjGet(NULL, dict, key, &value) == TCL_OK && value);
  return value;
}

static int64_t churn(const trial *run) {
  Tcl_Obj *value_key = owned(Tcl_NewStringObj("value", -1));
  Tcl_Obj *owner_key = owned(Tcl_NewStringObj("owner", -1));
  Tcl_Obj *shared = owned(Tcl_NewDictObj());
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    Tcl_Obj *dict = owned(Tcl_NewDictObj());
    Tcl_DictObjPut(NULL, dict, value_key, Tcl_NewWideIntObj(i));
    Tcl_DictObjPut(NULL, dict, owner_key, shared);
    if (is_sampled(i))
      sum += integer_of(get(dict, value_key)) + (get(dict, owner_key) == shared);
    drop(dict);
  }
  clock_stop(run);
  REQUIRE(!Tcl_IsShared(shared));
  drop(shared);
  drop(owner_key);
  drop(value_key);
  return sum;
}

static int64_t field(const trial *run) {
  Tcl_Obj *dict = owned(Tcl_NewDictObj()), *keys[FIELD_COUNT];
  for (int i = 0; i < FIELD_COUNT; i++) {
    keys[i] = Tcl_NewStringObj(field_names[i], -1);
    Tcl_DictObjPut(NULL, dict, keys[i], Tcl_NewWideIntObj(0));
  }
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    Tcl_Obj *value = get(dict, keys[i % FIELD_COUNT]);
    Tcl_WideInt next = integer_of(value) + 1;
    /* An unshared value may be changed in place, which saves an allocation and a second lookup. */
    Tcl_SetWideIntObj(value, next);
    Tcl_InvalidateStringRep(dict);
    sum += next;
  }
  clock_stop(run);
  drop(dict);
  return sum;
}

static int64_t string(const trial *run) {
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    Tcl_Obj *text = owned(Tcl_NewStringObj(string_start(i), (int)string_length(i)));
    int length;
    const char *bytes = Tcl_GetStringFromObj(text, &length);
    sum += string_digest(bytes, (size_t)length);
    drop(text);
  }
  clock_stop(run);
  return sum;
}

static int64_t shimmer(const trial *run) {
  clock_start(run);
  Tcl_Obj *list = owned(Tcl_NewListObj((int)run->size, NULL)); /* empty, with room reserved */
  for (int64_t i = 0; i < run->size; i++)
    Tcl_ListObjAppendElement(NULL, list, Tcl_NewWideIntObj(i));
  int length, count;
  const char *bytes = Tcl_GetStringFromObj(list, &length);
  Tcl_Obj *parsed = owned(Tcl_NewStringObj(bytes, length)), **items;
  drop(list);
  REQUIRE(Tcl_ListObjGetElements(NULL, parsed, &count, &items) == TCL_OK);
  int64_t sum = length;
  for (int i = 0; i < count; i++)
    sum += integer_of(items[i]);
  drop(parsed);
  clock_stop(run);
  return sum;
}

static int64_t clip(const trial *run) {
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    label text = labels[i % LABEL_COUNT];
    Tcl_Obj *whole = owned(Tcl_NewStringObj(text.bytes, (int)text.length));
    sum += Tcl_GetCharLength(whole);
    Tcl_Obj *start = owned(Tcl_GetRange(whole, 0, CLIP_LENGTH - 1));
    int length;
    const char *bytes = Tcl_GetStringFromObj(start, &length);
    sum += string_digest(bytes, (size_t)length);
    drop(start);
    drop(whole);
  }
  clock_stop(run);
  return sum;
}

static int64_t override(const trial *run) {
  Tcl_Obj *defaults = owned(Tcl_NewDictObj()), *keys[FIELD_COUNT];
  for (int f = 0; f < FIELD_COUNT; f++) {
    keys[f] = Tcl_NewStringObj(field_names[f], -1);
    Tcl_DictObjPut(NULL, defaults, keys[f], Tcl_NewWideIntObj(f + 1));
  }
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    Tcl_Obj *settings = owned(Tcl_DuplicateObj(defaults));
    Tcl_DictObjPut(NULL, settings, keys[i % FIELD_COUNT], Tcl_NewWideIntObj(i));
    sum += integer_of(get(settings, keys[(i + 1) % FIELD_COUNT]));
    if (is_sampled(i))
      sum += integer_of(get(settings, keys[i % FIELD_COUNT]));
    drop(settings);
  }
  clock_stop(run);
  REQUIRE(!Tcl_IsShared(keys[0]));
  drop(defaults);
  return sum;
}

static int64_t packet(const trial *run) {
  int64_t sum = 0;
  clock_start(run);
  for (int64_t i = 0; i < run->count; i++) {
    Tcl_Obj *array =
        owned(Tcl_NewByteArrayObj((unsigned char *)prose + piece_start(i), PACKET_BYTES));
    uint32_t stamp = (uint32_t)i, read;
    unsigned char *bytes = Tcl_GetByteArrayFromObj(array, NULL);
    memcpy(bytes + STAMP_OFFSET, &stamp, sizeof stamp);
    memcpy(&read, bytes + READ_OFFSET, sizeof read);
    sum += read;
    drop(array);
  }
  clock_stop(run);
  return sum;
}

int64_t engine_run(workload_id id, const trial *run) {
  static int64_t (*const bodies[WORKLOAD_COUNT])(const trial *) = {
      [CHURN] = churn, [FIELD] = field,       [STRING] = string, [SHIMMER] = shimmer,
      [CLIP] = clip,   [OVERRIDE] = override, [PACKET] = packet};
  REQUIRE(bodies[id] != NULL);
  Tcl_FindExecutable(NULL);
  return bodies[id](run);
}
