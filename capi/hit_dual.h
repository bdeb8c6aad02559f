/* Hit paths of dual-ported values: the form that is wanted is there, and a mutator's value is
 * unshared and has nothing derived from it. */
#ifndef TENURE_HIT_DUAL_H
#define TENURE_HIT_DUAL_H

#include "hit_object.h"
#include "hit_value.h"

/* The most digits that always fit in an immediate. */
#define SHORT_DIGITS 16

/* The value if it is of this kind, else its view if that is, else undefined. */
HIT Val present(Val v, uint8_t kind) {
  if (is_dual(v) && cell_of(v)->kind != kind)
    v = dual_of(v)->view;
  return is_kind(v, kind) ? v : VAL_UNDEFINED;
}

/* The slot of a reference that a mutator may change in place, or NULL. */
HIT Slot *editable(tn_heap *h, tn_value *place, uint8_t kind) {
  Slot *slot = place ? value_slot(h, *place) : NULL;
  return slot && slot->state & (SLOT_OWNED | SLOT_TEMP) && is_kind(slot->val, kind) &&
                 cell_of(slot->val)->count == 1 && !dual_of(slot->val)->view
             ? slot
             : NULL;
}

/* Reads a text that is nothing but a few decimal digits, and keeps the integer as its view. */
HIT bool read_digits(Dual *dual, int64_t *out) {
  const char *text = dual->text;
  int64_t integer = 0;
  if (dual->view || !text || dual->cell.len - 1 >= SHORT_DIGITS)
    return false;
  for (const char *end = text + dual->cell.len; text != end; text++) {
    if (*text < '0' || *text > '9')
      return false;
    integer = 10 * integer + (*text - '0');
  }
  dual->view = small_int(*out = integer);
  return true;
}

HIT bool hit_value_to_int(tn_heap *h, Mode mode, tn_value value, int64_t *out, tn_value *result) {
  Val v;
  return out && read_value(h, value, &v) &&
         (read_int(v, out) ||
          (is_dual(v) && (read_int(dual_of(v)->view, out) || read_digits(dual_of(v), out)))) &&
         done(h, mode, result);
}

HIT bool hit_value_to_number(tn_heap *h, Mode mode, tn_value value, double *out, tn_value *result) {
  Val v;
  return out && read_value(h, value, &v) &&
         (read_number(v, out) || (is_dual(v) && read_number(dual_of(v)->view, out))) &&
         done(h, mode, result);
}

HIT bool hit_value_to_string(tn_heap *h, Mode mode, tn_value value, tn_value *result) {
  Val v = cell_value(h, value);
  return is_dual(v) && dual_of(v)->text && share(h, mode, v, result);
}

HIT bool hit_int_add(tn_heap *h, Mode mode, tn_value *number, int64_t delta, tn_value *result) {
  Slot *slot = number ? value_slot(h, *number) : NULL;
  Val *place = !number                                          ? NULL
               : slot && slot->state & (SLOT_OWNED | SLOT_TEMP) ? &slot->val
                                                                : &number->bits;
  int64_t sum;
  if (!place || !is_small_int(*place) ||
      __builtin_add_overflow((int64_t)*place >> 8, delta, &sum) || !fits_small_int(sum))
    return false;
  *place = small_int(sum);
  return done(h, mode, result);
}

HIT bool hit_string_append(tn_heap *h, Mode mode, tn_value *string, const char *bytes,
                           size_t length, tn_value *result) {
  Slot *slot = editable(h, string, TN_KIND_STRING);
  if (!slot || !bytes)
    return false;
  Str *str = (Str *)cell_of(slot->val);
  Vector *block = str->text == str->inline_text ? NULL : (Vector *)str->text - 1;
  if (str->cell.flags & FLAG_INTERNED || str->cell.notes ||
      length >= (block ? block->cap : STR_INLINE) - str->cell.len)
    return false;
  memmove((char *)str->text + str->cell.len, bytes, length);
  ((char *)str->text)[str->cell.len += (uint32_t)length] = 0;
  if (block)
    block->len = str->cell.len + 1;
  return done(h, mode, result);
}

HIT bool hit_list_append(tn_heap *h, Mode mode, tn_value *list, tn_value item, tn_value *result) {
  Slot *slot = editable(h, list, TN_KIND_LIST);
  Val v;
  return slot && !dual_of(slot->val)->text && read_value(h, item, &v) && v != slot->val &&
         push_item(h, mode, (Vector **)&dual_of(slot->val)->own, v, result);
}

HIT bool hit_list_length(tn_heap *h, Mode mode, tn_value list, size_t *out, tn_value *result) {
  Val v = present(cell_value(h, list), TN_KIND_LIST);
  if (!v || !out)
    return false;
  *out = dual_of(v)->own ? ((Vector *)dual_of(v)->own)->len : 0;
  return done(h, mode, result);
}

HIT bool hit_list_get(tn_heap *h, Mode mode, tn_value list, size_t index, tn_value *result) {
  Val v = present(cell_value(h, list), TN_KIND_LIST);
  return v && get_item(h, mode, (Vector *)dual_of(v)->own, index, result);
}

HIT bool hit_dict_get(tn_heap *h, Mode mode, tn_value dict, tn_value key, tn_value *result) {
  Val v = present(cell_value(h, dict), TN_KIND_DICT), name = key_value(h, mode, key);
  if (!v || !dual_of(v)->own || !name)
    return false;
  Val *place = find_in_table((Table *)dual_of(v)->own, name);
  return share(h, mode, place ? *place : VAL_UNDEFINED, result);
}

#endif
