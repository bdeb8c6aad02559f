/* Numbers and booleans, against Tcl 8.6. Where core/tcltext documents a difference, the test holds
 * Tenure to what is documented, and skips nothing. */
#include "peer.h"
#include <ctype.h>
#include <math.h>

static const char SPACE[] = " \t\n\r\v\f", DIGITS[] = "0123456789";

static char *after_sign(char *text) {
  text += strspn(text, SPACE);
  return text + (*text == '+' || *text == '-');
}

static void cut(char *at, size_t count) { memmove(at, at + count, strlen(at + count) + 1); }

static bool is_decimal(const char *text) {
  size_t digits = strspn(text, DIGITS);
  return digits > 0 && !text[digits + strspn(text + digits, SPACE)];
}

/* Respells Tcl 9's syntax for Tcl 8.6: no underscores, no "0d", no leading zeros. */
static void respell(char *text) {
  char *number = after_sign(text);
  int (*is_digit)(int) = number[0] == '0' && tolower(number[1]) == 'x' ? isxdigit : isdigit;
  for (char *at = number; *at; at++)
    if (is_digit(*at) && is_digit(at[1 + strspn(at + 1, "_")]))
      cut(at + 1, strspn(at + 1, "_"));
  if (number[0] == '0' && tolower(number[1]) == 'd' && is_decimal(number + 2))
    cut(number, 2);
  while (number[0] == '0' && is_decimal(number + 1))
    cut(number, 1);
}

static void random_number(dice *d, char text[TEXT_SIZE]) {
  static const char *const starts[] = {"",   "",   "",   "",   "-",   "+",  " ",  "0",
                                       "0x", "0X", "0b", "0o", "-0x", "0d", "\t-"};
  static const char *const pieces[] = {"0", "1", "1", "7", "9", "10", "42", "65535", "999999999",
                                       ".", ".", "e", "E", "-", "+",  "_",  "f",     " "};
  static const char *const words[] = {"Inf",
                                      "infinity",
                                      "nan",
                                      "NaN(1)",
                                      "true",
                                      "tru",
                                      "FALSE",
                                      "f",
                                      "yes",
                                      "y",
                                      "No",
                                      "n",
                                      "on",
                                      "o",
                                      "of",
                                      "off",
                                      "9223372036854775807",
                                      "9223372036854775808",
                                      "8000000000000000",
                                      "ffffffffffffffff",
                                      "1e308",
                                      "1e309",
                                      "1e-323",
                                      "1e-400"};
  char rest[TEXT_SIZE];
  bool word = roll(d, 6) == 0;
  compose(d, rest, pieces, COUNT(pieces), word ? 1 : 5);
  const char *start = PICK(d, starts), *middle = word ? PICK(d, words) : "";
  snprintf(text, TEXT_SIZE, "%s%s%.100s", start, middle, rest);
}

static twins random_twins(tn_heap *heap, dice *d) {
  char text[TEXT_SIZE];
  random_number(d, text);
  tn_value ours = string_of(heap, text);
  respell(text);
  return pair_up(heap, ours, Tcl_NewStringObj(text, -1));
}

#define AGREE(condition)                                                                           \
  ((condition) ? (void)0 : FAIL("\"%s\": " #condition, tn_string_bytes(heap, both.ours, NULL)))

/* Tcl's own arithmetic, which has no bounds, says whether the text is an integer and if it fits. */
static int expected_failure(Tcl_Obj *text) {
  int kind = -1;
  Tcl_SetVar2Ex(interp, "n", NULL, text, 0);
  CHECK_EQ(Tcl_Eval(interp, "expr {![string is entier -strict $n] ? 2 : $n != wide($n)}"), TCL_OK);
  CHECK_EQ(Tcl_GetIntFromObj(interp, Tcl_GetObjResult(interp), &kind), TCL_OK);
  return kind == 2 ? TN_ERROR_TYPE : kind == 1 ? TN_ERROR_RANGE : TN_ERROR_NONE;
}

static bool read_an_integer(tn_heap *heap, dice *d) {
  twins both = random_twins(heap, d);
  int64_t ours;
  Tcl_WideInt theirs;
  tn_value result = tn_value_to_int(heap, both.ours, &ours);
  int failure = tn_error_kind(heap, result);
  AGREE(failure == expected_failure(both.theirs));
  if (!failure)
    AGREE(Tcl_GetWideIntFromObj(NULL, both.theirs, &theirs) == TCL_OK && ours == theirs);
  tn_value_free(heap, result);
  part(heap, both);
  return !failure;
}

static void integers_are_read_as_tcl_reads_them(tn_heap *heap) {
  long read = for_each_seed(heap, 10000, read_an_integer);
  CHECK(read > 1000 && read < 9000);
}

static bool same_bits(double a, double b) { return memcmp(&a, &b, sizeof a) == 0; }

static bool read_a_double(tn_heap *heap, dice *d) {
  twins both = random_twins(heap, d);
  double ours, theirs;
  bool read = tn_ok(heap, tn_value_to_number(heap, both.ours, &ours));
  AGREE(read == (Tcl_GetDoubleFromObj(NULL, both.theirs, &theirs) == TCL_OK));
  AGREE(!read || same_bits(ours, theirs));
  part(heap, both);
  return read;
}

static void doubles_are_read_as_tcl_reads_them(tn_heap *heap) {
  long read = for_each_seed(heap, 20000, read_a_double);
  CHECK(read > 2000 && read < 18000);
}

static bool read_a_boolean(tn_heap *heap, dice *d) {
  twins both = random_twins(heap, d);
  bool ours;
  int theirs;
  bool read = tn_ok(heap, tn_value_to_boolean(heap, both.ours, &ours));
  AGREE(read == (Tcl_GetBooleanFromObj(NULL, both.theirs, &theirs) == TCL_OK));
  AGREE(!read || ours == theirs);
  part(heap, both);
  return read;
}

static void booleans_are_read_as_tcl_reads_them(tn_heap *heap) {
  long read = for_each_seed(heap, 20000, read_a_boolean);
  CHECK(read > 2000 && read < 18000);
}

static double random_double(dice *d) {
  uint64_t bits = roll_bits(d);
  double number;
  memcpy(&number, &bits, sizeof number);
  if (isnan(number))
    return INFINITY;
  double digits = (double)roll(d, 100000), power = (double)roll(d, 50) - 25;
  return bits % 2 ? number : bits % 16 ? digits * pow(10, power) : ldexp(1, (int)(40 * power));
}

/* Tcl's text is the one to have, unless it reads back wrong or a shorter one reads back right. */
static bool write_a_double(tn_heap *heap, dice *d) {
  double number = random_double(d), back;
  twins both = pair_up(heap, tn_number(heap, number), Tcl_NewDoubleObj(number));
  const char *ours = tn_string_bytes(heap, TEMP(tn_value_to_string(heap, both.ours)), NULL);
  const char *theirs = Tcl_GetString(both.theirs);
  CHECK_OK(tn_value_to_number(heap, TEXT(ours), &back));
  CHECK(same_bits(back, number) && same_bits(strtod(ours, NULL), number));
  bool same = strcmp(ours, theirs) == 0;
  if (!same && strlen(ours) >= strlen(theirs) && same_bits(strtod(theirs, NULL), number))
    FAIL("wrote %s for Tcl's %s", ours, theirs);
  part(heap, both);
  return same;
}

static void doubles_are_written_as_tcl_writes_them(tn_heap *heap) {
  CHECK(for_each_seed(heap, 20000, write_a_double) > 19000);
}

int main(void) {
  RUN(integers_are_read_as_tcl_reads_them);
  RUN(doubles_are_read_as_tcl_reads_them);
  RUN(booleans_are_read_as_tcl_reads_them);
  RUN(doubles_are_written_as_tcl_writes_them);
}
