/* Lists, dicts, strings and byte arrays, against Tcl 8.6. The text stays within the Basic
 * Multilingual Plane and is valid, which is where core/tcltext documents no difference. */
#include "peer.h"

static void random_text(dice *d, char text[TEXT_SIZE], size_t most) {
  static const char *const pieces[] = {
      " ",  " ",   " ",    "{",   "}",     "{",     "}",        "\"",     "\"",     "\\",
      "\\", "a",   "b",    "7",   "0",     "#",     "$",        "[",      "]",      ";",
      "\n", "\t",  "\r",   "\v",  "\f",    "\\\n",  "\xc0\x80", "\u00e9", "\u20ac", "\u00a0",
      "n",  "\\x", "\\u2", "\\4", "\\x41", "\\U0g", "{a b}",    "{}",     "\x01",   "longer-word"};
  compose(d, text, pieces, COUNT(pieces), most);
}

static twins random_word(tn_heap *heap, dice *d, size_t most) {
  char text[TEXT_SIZE];
  random_text(d, text, most);
  return text_twins(heap, text);
}

static void unshare(twins *both) {
  if (!Tcl_IsShared(both->theirs))
    return;
  Tcl_Obj *copy = Tcl_DuplicateObj(both->theirs);
  Tcl_IncrRefCount(copy);
  Tcl_DecrRefCount(both->theirs);
  both->theirs = copy;
}

static twins random_value(tn_heap *heap, dice *d, int depth);

static void edit_list(tn_heap *heap, dice *d, twins *list, int depth) {
  twins item = random_value(heap, d, depth - 1);
  size_t first = roll(d, 5), removed = roll(d, 3), added = roll(d, 2);
  unshare(list);
  if (roll(d, 3)) {
    CHECK_OK(tn_list_append(heap, &list->ours, item.ours));
    CHECK_EQ(Tcl_ListObjAppendElement(interp, list->theirs, item.theirs), TCL_OK);
  } else {
    CHECK_OK(tn_list_replace(heap, &list->ours, first, removed, &item.ours, added));
    CHECK_EQ(Tcl_ListObjReplace(interp, list->theirs, (int)first, (int)removed, (int)added,
                                &item.theirs),
             TCL_OK);
  }
  part(heap, item);
}

static void edit_dict(tn_heap *heap, dice *d, twins *dict, int depth) {
  twins key = roll(d, 4) ? random_word(heap, d, 1) : random_value(heap, d, depth - 1);
  twins value = random_value(heap, d, depth - 1);
  unshare(dict);
  if (roll(d, 4)) {
    CHECK_OK(tn_dict_put(heap, &dict->ours, key.ours, value.ours));
    CHECK_EQ(Tcl_DictObjPut(interp, dict->theirs, key.theirs, value.theirs), TCL_OK);
  } else {
    CHECK_OK(tn_dict_remove(heap, &dict->ours, key.ours));
    CHECK_EQ(Tcl_DictObjRemove(interp, dict->theirs, key.theirs), TCL_OK);
  }
  part(heap, key);
  part(heap, value);
}

static twins random_value(tn_heap *heap, dice *d, int depth) {
  int64_t integer = (int64_t)roll_bits(d);
  integer >>= roll(d, 64);
  size_t kind = roll(d, depth > 0 ? 12 : 8);
  if (kind == 0)
    return pair_up(heap, tn_int(heap, integer), Tcl_NewWideIntObj(integer));
  if (kind == 1)
    return pair_up(heap, tn_number(heap, integer % 10000 / 100.),
                   Tcl_NewDoubleObj(integer % 10000 / 100.));
  if (kind == 2)
    return pair_up(heap, tn_bytes(heap, &integer, 3),
                   Tcl_NewByteArrayObj((unsigned char *)&integer, 3));
  if (kind < 8)
    return random_word(heap, d, 5);
  twins both = kind % 2 ? pair_up(heap, tn_list(heap, NULL, 0), Tcl_NewListObj(0, NULL))
                        : pair_up(heap, tn_dict(heap), Tcl_NewDictObj());
  for (size_t edits = roll(d, 5); edits > 0; edits--)
    (kind % 2 ? edit_list : edit_dict)(heap, d, &both, depth);
  return both;
}

/* Both fail, and Tenure's message ends in Tcl's; or neither does. */
static bool both_succeed(tn_heap *heap, TN_TAKES tn_value ours, int theirs) {
  if (theirs == TCL_OK) {
    CHECK_OK(ours);
    return true;
  }
  /* A message may quote the text. Tenure's is a C string, so a NUL is spelled its own way. */
  char message[2 * TEXT_SIZE];
  snprintf(message, sizeof message, "%s", Tcl_GetStringResult(interp));
  message[strcspn(message, "\xc0")] = 0;
  CHECK_THROWS(ours, TN_ERROR_SYNTAX, message);
  return false;
}

static bool compare_as_list(tn_heap *heap, twins both) {
  size_t length;
  int count;
  Tcl_Obj **items;
  if (!both_succeed(heap, tn_list_length(heap, both.ours, &length),
                    Tcl_ListObjGetElements(interp, both.theirs, &count, &items)))
    return false;
  CHECK_EQ(length, count);
  for (size_t i = 0; i < length; i++)
    check_same_text(heap, tn_list_get(heap, both.ours, i), items[i]);
  return true;
}

static bool compare_as_dict(tn_heap *heap, twins both) {
  size_t length, i = 0;
  int done;
  Tcl_DictSearch search;
  Tcl_Obj *key, *value;
  if (!both_succeed(heap, tn_dict_length(heap, both.ours, &length),
                    Tcl_DictObjFirst(interp, both.theirs, &search, &key, &value, &done)))
    return false;
  for (; !done; Tcl_DictObjNext(&search, &key, &value, &done), i++) {
    tn_value our_key = TEMP(tn_dict_key_at(heap, both.ours, i));
    check_same_text(heap, tn_value_copy(heap, our_key), key);
    check_same_text(heap, tn_dict_value_at(heap, both.ours, i), value);
    check_same_text(heap, tn_dict_get(heap, both.ours, our_key), value);
  }
  CHECK_EQ(length, i);
  return true;
}

static void compare_text(tn_heap *heap, twins both) {
  check_same_text(heap, tn_value_copy(heap, both.ours), both.theirs);
}

static bool write_and_read_back(tn_heap *heap, dice *d) {
  twins list = pair_up(heap, tn_list(heap, NULL, 0), Tcl_NewListObj(0, NULL));
  for (size_t edits = roll(d, 6); edits > 0; edits--)
    edit_list(heap, d, &list, 3);
  compare_text(heap, list);
  twins text = text_twins(heap, Tcl_GetString(list.theirs));
  CHECK(compare_as_list(heap, text));
  bool is_dict = compare_as_dict(heap, text);
  part(heap, text);
  part(heap, list);
  return is_dict;
}

static void nested_lists_and_dicts_have_tcls_text(tn_heap *heap) {
  CHECK(for_each_seed(heap, 2000, write_and_read_back) > 500);
}

static bool read_any_text(tn_heap *heap, dice *d) {
  char text[TEXT_SIZE];
  random_text(d, text, 14);
  twins list = text_twins(heap, text), dict = text_twins(heap, text);
  bool is_list = compare_as_list(heap, list);
  compare_as_dict(heap, dict);
  compare_text(heap, list);
  part(heap, list);
  part(heap, dict);
  return is_list;
}

static void malformed_text_is_read_or_refused_as_tcl_does(tn_heap *heap) {
  long lists = for_each_seed(heap, 20000, read_any_text);
  CHECK(lists > 2000 && lists < 18000);
}

/* It starts from text, which is seldom canonical, and is read now as a list and now as a dict. */
static bool edit_as_both(tn_heap *heap, dice *d) {
  twins both = random_word(heap, d, 8);
  bool is_list = compare_as_list(heap, both);
  for (int edits = 0; is_list && edits < 30; edits++) {
    if (roll(d, 4) && compare_as_dict(heap, both))
      edit_dict(heap, d, &both, 1);
    else
      edit_list(heap, d, &both, 1);
    if (roll(d, 3) == 0)
      compare_text(heap, both);
  }
  compare_text(heap, both);
  part(heap, both);
  return is_list;
}

static void edits_as_a_list_and_as_a_dict_give_tcls_results(tn_heap *heap) {
  CHECK(for_each_seed(heap, 400, edit_as_both) > 100);
}

static bool take_characters(tn_heap *heap, dice *d) {
  twins both = text_twins(heap, "");
  for (size_t appends = roll(d, 12); appends > 0; appends--) {
    twins tail = random_word(heap, d, 40);
    size_t size;
    const char *bytes = tn_string_bytes(heap, tail.ours, &size);
    CHECK_OK(tn_string_append(heap, &both.ours, bytes, size));
    Tcl_AppendObjToObj(both.theirs, tail.theirs);
    part(heap, tail);
    size_t length = measure(heap, tn_string_length, both.ours);
    CHECK_EQ(length, Tcl_GetCharLength(both.theirs));
    if (length == 0)
      continue;
    size_t first = roll(d, length), count = 1 + roll(d, length - first);
    twins range = pair_up(heap, tn_string_range(heap, both.ours, first, count),
                          Tcl_GetRange(both.theirs, (int)first, (int)(first + count - 1)));
    compare_text(heap, range);
    part(heap, range);
  }
  bool is_long = Tcl_GetCharLength(both.theirs) > 256;
  part(heap, both);
  return is_long;
}

static void lengths_and_ranges_count_tcls_characters(tn_heap *heap) {
  CHECK(for_each_seed(heap, 500, take_characters) > 50);
}

int main(void) {
  RUN(nested_lists_and_dicts_have_tcls_text);
  RUN(malformed_text_is_read_or_refused_as_tcl_does);
  RUN(edits_as_a_list_and_as_a_dict_give_tcls_results);
  RUN(lengths_and_ranges_count_tcls_characters);
}
