/* Hit paths of objects, arrays and native data. */
#ifndef TENURE_HIT_OBJECT_H
#define TENURE_HIT_OBJECT_H

#include "slot.h"

HIT bool is_key(Val v) { return is_cell(v) && cell_of(v)->flags & FLAG_INTERNED; }

/* The recent key with a text, or undefined. One that the collector is looking at is left to the
 * core. */
static __attribute__((noinline)) Val recent_key(tn_heap *h, const char *text, size_t length) {
  uint32_t hash = 0;
  if (!h->s.recent_keys || !text || length > RECENT_KEY_LENGTH)
    return VAL_UNDEFINED;
  for (size_t i = 0; i < length; i++)
    hash = hash * 9 + (uint8_t)text[i];
  Val key = ((Val *)h->s.recent_keys)[(hash * (uint32_t)HASH_MULTIPLIER >> 16) % RECENT_KEY_COUNT];
  return key && cell_of(key)->len == length && !(cell_of(key)->flags & FLAG_DYING) &&
                 !(cell_of(key)->gc & GC_IN_GRAPH) && memcmp(dual_of(key)->text, text, length) == 0
             ? key
             : VAL_UNDEFINED;
}

/* The interned key that a reference stands for, or undefined if that is not known here. */
HIT Val key_value(tn_heap *h, Mode mode, tn_value key) {
  Val v = cell_value(h, key);
  return LIKELY(is_key(v))            ? v
         : mode != FAST && is_dual(v) ? recent_key(h, dual_of(v)->text, cell_of(v)->len)
                                      : VAL_UNDEFINED;
}

HIT bool hit_key(tn_heap *h, Mode mode, const char *name, tn_value *result) {
  Val key = name ? recent_key(h, name, strlen(name)) : VAL_UNDEFINED;
  return key && share(h, mode, key, result);
}

HIT bool is_ordinary(Val v) {
  return LIKELY(is_kind(v, TN_KIND_OBJECT)) || (is_object(v) && cell_of(v)->kind != TN_KIND_PROXY);
}

HIT Table *table_of(Object *object) {
  return object->cell.flags & FLAG_TABLE ? (Table *)object->body[BODY_TABLE] : NULL;
}

/* The place in a large table's index whose entry has the key `sought`, or else the empty one that
 * ends the search for `key`. Undefined finds a removed entry. */
HIT uint32_t *probe(Table *table, Val key, Val sought) {
  uint32_t *index = (uint32_t *)(words_of(table) + 2 * (size_t)table->cap),
           mask = 2 * table->cap - 1;
  uint32_t i = ((Str *)cell_of(key))->hash & mask;
  while (index[i] && words_of(table)[2 * (size_t)(index[i] - 1)] != sought)
    i = (i + 1) & mask;
  return &index[i];
}

HIT Val *find_linear(Val *words, size_t count, Val key) {
  for (Val *end = words + count; words != end; words += 2)
    if (words[0] == key)
      return &words[1];
  return NULL;
}

/* The place of a key's value, or NULL. */
HIT Val *find_in_table(Table *table, Val key) {
  if (table->cap <= LINEAR_TABLE) {
    /* Objects that are made alike have a key in the same place, so the key remembers where. */
    uint8_t *notes = &cell_of(key)->notes;
    size_t hint = *notes >> NOTE_HINT_SHIFT;
    if (LIKELY(hint < table->used && words_of(table)[2 * hint] == key))
      return &words_of(table)[2 * hint + 1];
    Val *place = find_linear(words_of(table), 2 * (size_t)table->used, key);
    if (place)
      *notes = (uint8_t)(*notes % (1 << NOTE_HINT_SHIFT) | (place - words_of(table)) / 2
                                                               << NOTE_HINT_SHIFT);
    return place;
  }
  uint32_t position = *probe(table, key, key);
  return position ? &words_of(table)[2 * (size_t)position - 1] : NULL;
}

HIT Val *find_own(Object *object, Val key) {
  if (object->cell.flags & FLAG_TABLE)
    return find_in_table(table_of(object), key);
  return object->cell.kind == TN_KIND_OBJECT ? find_linear(object->body, object->cell.len, key)
                                             : NULL;
}

/* Moves the properties to a linear table of twice the room, in the same places. */
static __attribute__((noinline)) Table *grow_properties(tn_heap *h, Object *object) {
  Table *old = table_of(object);
  uint32_t used = old ? old->used : object->cell.kind == TN_KIND_OBJECT ? object->cell.len / 2 : 0;
  uint32_t cap = old ? 2 * old->cap : LINEAR_TABLE / 2;
  Table *table = cap <= LINEAR_TABLE ? new_block(h, sizeof(Table) + cap * 2 * sizeof(Val)) : NULL;
  if (!table)
    return NULL;
  *table = old ? *old : (Table){.used = used, .live = used};
  table->cap = cap;
  memcpy(words_of(table), old ? words_of(old) : object->body, used * 2 * sizeof(Val));
  if (old)
    free_block(h, old);
  else if (object->cell.kind == TN_KIND_OBJECT)
    object->cell.len = 0;
  object->cell.flags |= FLAG_TABLE;
  object->body[BODY_TABLE] = (Val)table;
  return table;
}

HIT bool add_property(tn_heap *h, Mode mode, Object *object, Val key, Val v) {
  Table *table = table_of(object);
  Val *entry;
  if (!table && object->cell.kind == TN_KIND_OBJECT && object->cell.len < INLINE_WORDS) {
    entry = &object->body[object->cell.len];
    object->cell.len += 2;
  } else {
    if ((!table || table->used == table->cap) &&
        (mode == FAST || !(table = grow_properties(h, object))))
      return false;
    if (table->cap > LINEAR_TABLE)
      *probe(table, key, VAL_UNDEFINED) = table->used + 1;
    entry = &words_of(table)[2 * (size_t)table->used++];
    table->live++;
  }
  entry[0] = retain(key);
  entry[1] = retain(v);
  return true;
}

HIT void replace(tn_heap *h, Val *place, Val v) {
  Val old = *place;
  *place = retain(v);
  drop(h, old);
}

HIT bool hit_object(tn_heap *h, Mode mode, tn_value *result) {
  return give_cell(h, mode, TN_KIND_OBJECT, 0, result);
}

/* Whether the hit paths can look a property up, and if so its place along the chain, or NULL. */
HIT bool look_up(tn_heap *h, Mode mode, tn_value object, tn_value key, Val **place) {
  Val v = cell_value(h, object), name;
  if (UNLIKELY(!is_ordinary(v) || !(name = key_value(h, mode, key))))
    return false;
  while (!(*place = find_own(object_of(v), name)) && (v = object_of(v)->proto)) {
  }
  return true;
}

HIT bool hit_object_get(tn_heap *h, Mode mode, tn_value object, tn_value key, tn_value *result) {
  Val *place;
  return look_up(h, mode, object, key, &place) &&
         share(h, mode, place ? *place : VAL_UNDEFINED, result);
}

HIT bool hit_object_has(tn_heap *h, Mode mode, tn_value object, tn_value key, tn_value *result) {
  Val *place;
  return look_up(h, mode, object, key, &place) &&
         share(h, mode, place ? VAL_TRUE : VAL_FALSE, result);
}

HIT bool hit_object_has_own(tn_heap *h, Mode mode, tn_value object, tn_value key,
                            tn_value *result) {
  Val v = cell_value(h, object), name = key_value(h, mode, key);
  return is_ordinary(v) && name &&
         share(h, mode, find_own(object_of(v), name) ? VAL_TRUE : VAL_FALSE, result);
}

HIT bool hit_object_set(tn_heap *h, Mode mode, tn_value object, tn_value key, tn_value value,
                        tn_value *result) {
  Val target = cell_value(h, object), name, v;
  if (UNLIKELY(!is_ordinary(target) || !(name = key_value(h, mode, key)) ||
               !read_value(h, value, &v)))
    return false;
  Val *place = find_own(object_of(target), name);
  if (place)
    replace(h, place, v);
  return (place || add_property(h, mode, object_of(target), name, v)) && done(h, mode, result);
}

HIT bool hit_object_get_proto(tn_heap *h, Mode mode, tn_value object, tn_value *result) {
  Val v = cell_value(h, object);
  return is_ordinary(v) &&
         share(h, mode, object_of(v)->proto ? object_of(v)->proto : VAL_NULL, result);
}

/* An object that is no prototype cannot close a loop, unless with itself. */
HIT bool hit_object_set_proto(tn_heap *h, Mode mode, tn_value object, tn_value proto,
                              tn_value *result) {
  Val v = cell_value(h, object), parent = cell_value(h, proto);
  if (!is_ordinary(v) || !is_ordinary(parent) || v == parent || cell_of(v)->flags & FLAG_PROTO)
    return false;
  cell_of(parent)->flags |= FLAG_PROTO;
  replace(h, &object_of(v)->proto, parent);
  return done(h, mode, result);
}

HIT bool hit_array(tn_heap *h, Mode mode, tn_value *result) {
  return give_cell(h, mode, TN_KIND_ARRAY, 0, result);
}

/* The place of an array's vector, or NULL for any other value. */
HIT Vector **array_vector(tn_heap *h, tn_value array) {
  Val v = cell_value(h, array);
  return is_kind(v, TN_KIND_ARRAY) ? (Vector **)&object_of(v)->body[BODY_ITEMS] : NULL;
}

/* Doubles a full vector, or makes the first. */
HIT bool grow_vector(tn_heap *h, Vector **place) {
  Vector *old = *place;
  size_t used = old ? sizeof(Vector) + old->len * sizeof(Val) : 0, size = old ? 2 * used : 32;
  Vector *grown = new_block(h, size);
  if (!grown)
    return false;
  grown->len = 0;
  if (old) {
    memcpy(grown, old, used);
    free_block(h, old);
  }
  grown->cap = (uint32_t)((size - sizeof(Vector)) / sizeof(Val));
  *place = grown;
  return true;
}

HIT bool push_item(tn_heap *h, Mode mode, Vector **vector, Val v, tn_value *result) {
  if (!(*vector && (*vector)->len < (*vector)->cap) && (mode == FAST || !grow_vector(h, vector)))
    return false;
  items_of(*vector)[(*vector)->len++] = retain(v);
  return done(h, mode, result);
}

HIT bool get_item(tn_heap *h, Mode mode, Vector *vector, size_t index, tn_value *result) {
  return share(h, mode, vector && index < vector->len ? items_of(vector)[index] : VAL_UNDEFINED,
               result);
}

HIT bool hit_array_push(tn_heap *h, Mode mode, tn_value array, tn_value item, tn_value *result) {
  Vector **vector = array_vector(h, array);
  Val v;
  return vector && read_value(h, item, &v) && push_item(h, mode, vector, v, result);
}

HIT bool hit_array_pop(tn_heap *h, Mode mode, tn_value array, tn_value *result) {
  Vector **vector = array_vector(h, array);
  if (!vector || !*vector || !(*vector)->len ||
      !get_item(h, mode, *vector, (*vector)->len - 1, result))
    return false;
  release(h, items_of(*vector)[--(*vector)->len]);
  return true;
}

HIT bool hit_array_get(tn_heap *h, Mode mode, tn_value array, size_t index, tn_value *result) {
  Vector **vector = array_vector(h, array);
  return vector && get_item(h, mode, *vector, index, result);
}

HIT bool hit_array_set(tn_heap *h, Mode mode, tn_value array, size_t index, tn_value item,
                       tn_value *result) {
  Vector **vector = array_vector(h, array);
  Val v;
  if (!vector || !*vector || index >= (*vector)->len || !read_value(h, item, &v))
    return false;
  replace(h, &items_of(*vector)[index], v);
  return done(h, mode, result);
}

HIT bool hit_array_length(tn_heap *h, Mode mode, tn_value array, size_t *result) {
  (void)mode;
  Vector **vector = array_vector(h, array);
  return vector && (*result = *vector ? (*vector)->len : 0, true);
}

HIT bool hit_function(tn_heap *h, Mode mode, tn_handler handler, void *data, tn_value *result) {
  Val v = handler ? give_cell(h, mode, TN_KIND_FUNCTION, 0, result) : 0;
  if (v) {
    object_of(v)->body[BODY_HANDLER] = (Val)handler;
    object_of(v)->body[BODY_DATA] = (Val)data;
  }
  return v;
}

HIT bool hit_object_set_native(tn_heap *h, Mode mode, tn_value object, const tn_native_info *info,
                               void *data, tn_value *result) {
  Val v = cell_value(h, object);
  Attachment *attachment;
  if (!is_object(v) || object_of(v)->extra || !data || !info || info->size != sizeof *info ||
      h->s.destroying || !(attachment = new_block(h, sizeof *attachment)))
    return false;
  *attachment = (Attachment){
      NULL,       ATTACH_NATIVE, false,          h->s.site <= UINT16_MAX ? h->s.site : 0,
      0,          (void *)info,  (uint64_t)data, info->free,
      info->trace};
  object_of(v)->extra = attachment;
  if (info->trace) {
    cell_of(v)->flags |= FLAG_TRACED;
    suspect(h, cell_of(v));
    mark_card(h, cell_of(v), SET_TOUCHED);
  }
  return done(h, mode, result);
}

HIT bool hit_object_get_native(tn_heap *h, Mode mode, tn_value object, const tn_native_info *info,
                               void **result) {
  (void)mode;
  Val v = cell_value(h, object);
  if (!is_object(v) || !info)
    return false;
  Attachment *attachment = object_of(v)->extra;
  while (attachment && attachment->info != info)
    attachment = attachment->next;
  *result = attachment ? (void *)attachment->data : NULL;
  return true;
}

HIT bool hit_host_get(tn_heap *h, Mode mode, tn_value value, const tn_type *type, void **result) {
  (void)mode;
  Val v = cell_value(h, value);
  return is_kind(v, TN_KIND_HOST) && object_of(v)->body[BODY_TYPE] == (Val)type &&
         (*result = (void *)object_of(v)->body[BODY_HOST], true);
}

#endif
