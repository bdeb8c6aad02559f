/* Hit paths of references and primitives. hit_x either does all that tn_x does and returns true, or
 * changes nothing that a host can see and returns false, which leaves the call to the core. */
#ifndef TENURE_HIT_VALUE_H
#define TENURE_HIT_VALUE_H

#include "slot.h"

HIT bool hit_heap_realm(tn_heap *h, Mode mode, tn_value *result) {
  return share(h, mode, h->s.realm, result);
}

HIT bool hit_value_copy(tn_heap *h, Mode mode, tn_value value, tn_value *result) {
  Val v;
  return read_value(h, value, &v) && share(h, mode, v, result);
}

HIT bool hit_ok(tn_heap *h, Mode mode, tn_value value, bool *result) {
  *result = true;
  if (is_small_int(value.bits) || value.bits == VAL_TRUE)
    return true;
  if (!is_slot_ref(value.bits))
    return is_plain(value.bits);
  Slot *slot = owned_slot(h, value.bits);
  if (!slot)
    return false;
  *result = slot->state == SLOT_OWNED;
  drop(h, drop_slot(h, mode, slot, offset_of(value.bits)));
  return true;
}

HIT bool hit_value_free(tn_heap *h, Mode mode, tn_value value) {
  bool ok;
  return hit_ok(h, mode, value, &ok);
}

HIT bool hit_value_same(tn_heap *h, Mode mode, tn_value a, tn_value b, bool *result) {
  (void)mode;
  Val x, y;
  if (!read_value(h, a, &x) || !read_value(h, b, &y))
    return false;
  *result = x == y;
  /* Content can make two values the same, unless both are keys. */
  if (is_dual(x) && is_dual(y) && cell_of(x)->flags & cell_of(y)->flags & FLAG_INTERNED)
    return true;
  return x == y || is_object(x) || is_object(y) ||
         !(is_cell(x) || is_cell(y) || is_small_double(x));
}

HIT bool hit_value_kind(tn_heap *h, Mode mode, tn_value value, int *result) {
  (void)mode;
  Val v;
  if (!read_value(h, value, &v)) {
    *result = TN_KIND_EXCEPTION;
    return owned_slot(h, value.bits);
  }
  *result = is_cell(v)           ? cell_of(v)->kind
            : is_small_int(v)    ? TN_KIND_INT
            : is_small_double(v) ? TN_KIND_NUMBER
            : v >= VAL_FALSE     ? TN_KIND_BOOLEAN
            : v == VAL_NULL      ? TN_KIND_NULL
                                 : TN_KIND_UNDEFINED;
  return true;
}

HIT bool hit_value_is_exception(tn_heap *h, Mode mode, tn_value value, bool *result) {
  (void)mode;
  Val v;
  *result = !read_value(h, value, &v);
  return !*result || owned_slot(h, value.bits);
}

HIT bool is_value(tn_heap *h, tn_value value, Val wanted, bool *result) {
  Val v = 0;
  bool known = read_value(h, value, &v);
  *result = v == wanted;
  return known;
}

HIT bool hit_value_is_undefined(tn_heap *h, Mode mode, tn_value value, bool *result) {
  (void)mode;
  return is_value(h, value, VAL_UNDEFINED, result);
}

HIT bool hit_value_is_true(tn_heap *h, Mode mode, tn_value value, bool *result) {
  (void)mode;
  return is_value(h, value, VAL_TRUE, result);
}

HIT bool hit_value_is_object(tn_heap *h, Mode mode, tn_value value, bool *result) {
  (void)mode;
  Val v;
  return read_value(h, value, &v) && (*result = is_object(v), true);
}

HIT bool hit_undefined(tn_heap *h, Mode mode, tn_value *result) {
  return share(h, mode, VAL_UNDEFINED, result);
}

HIT bool hit_null(tn_heap *h, Mode mode, tn_value *result) {
  return share(h, mode, VAL_NULL, result);
}

HIT bool hit_boolean(tn_heap *h, Mode mode, bool truth, tn_value *result) {
  return share(h, mode, truth ? VAL_TRUE : VAL_FALSE, result);
}

HIT Val small_int(int64_t integer) { return (Val)integer << 8 | TAG_INT; }

HIT bool fits_small_int(int64_t integer) { return (int64_t)small_int(integer) >> 8 == integer; }

HIT bool give_boxed(tn_heap *h, Mode mode, uint8_t kind, uint64_t bits, tn_value *result) {
  Val v = give_cell(h, mode, kind, GC_LEAF, result);
  if (v)
    dual_of(v)->own = bits;
  return v;
}

HIT bool hit_int(tn_heap *h, Mode mode, int64_t integer, tn_value *result) {
  return LIKELY(fits_small_int(integer)) ? share(h, mode, small_int(integer), result)
                                         : give_boxed(h, mode, TN_KIND_INT, integer, result);
}

HIT bool hit_number(tn_heap *h, Mode mode, double number, tn_value *result) {
  uint64_t bits = double_bits(number) + DOUBLE_BIAS;
  bits = bits << DOUBLE_ROTATE | bits >> (64 - DOUBLE_ROTATE);
  return LIKELY(!(bits & TAG_MASK))
             ? share(h, mode, bits | TAG_DOUBLE, result)
             : give_boxed(h, mode, TN_KIND_NUMBER, double_bits(number), result);
}

HIT bool hit_string(tn_heap *h, Mode mode, const char *bytes, size_t length, tn_value *result) {
  Vector *block = NULL;
  if (!bytes || length > MAX_HIT_BLOCK ||
      (length >= STR_INLINE && !(block = new_block(h, sizeof(Vector) + length + 1))))
    return false;
  Val v = give_cell(h, mode, TN_KIND_STRING, GC_LEAF, result);
  if (UNLIKELY(!v)) {
    if (block)
      free_block(h, block);
    return false;
  }
  Str *string = (Str *)cell_of(v);
  string->cell.len = (uint32_t)length;
  string->text = string->inline_text;
  if (block) {
    *block = (Vector){(uint32_t)length + 1, page_of(block)->block_size - sizeof(Vector)};
    string->text = block + 1;
    ((char *)string->text)[length] = 0;
  }
  memcpy(string->text, bytes, length);
  return true;
}

HIT bool read_int(Val v, int64_t *result) {
  if (LIKELY(is_small_int(v)))
    *result = (int64_t)v >> 8;
  else if (is_kind(v, TN_KIND_INT))
    *result = (int64_t)dual_of(v)->own;
  else
    return false;
  return true;
}

HIT bool hit_value_as_int(tn_heap *h, Mode mode, tn_value value, int64_t *result) {
  (void)mode;
  return read_int(LIKELY(is_small_int(value.bits)) ? value.bits : cell_value(h, value), result);
}

HIT bool read_number(Val v, double *result) {
  int64_t integer;
  if (is_small_double(v))
    *result =
        bits_double(((v - TAG_DOUBLE) >> DOUBLE_ROTATE | (v - TAG_DOUBLE) << (64 - DOUBLE_ROTATE)) -
                    DOUBLE_BIAS);
  else if (is_kind(v, TN_KIND_NUMBER))
    *result = bits_double(dual_of(v)->own);
  else
    return read_int(v, &integer) && exact_double(integer, result);
  return true;
}

HIT bool hit_value_as_number(tn_heap *h, Mode mode, tn_value value, double *result) {
  (void)mode;
  Val v;
  return read_value(h, value, &v) && read_number(v, result);
}

HIT bool hit_string_bytes(tn_heap *h, Mode mode, tn_value string, size_t *length,
                          const char **result) {
  (void)mode;
  Val v = cell_value(h, string);
  if (!is_dual(v) || !(*result = dual_of(v)->text))
    return false;
  if (length)
    *length = cell_of(v)->len;
  return true;
}

#endif
