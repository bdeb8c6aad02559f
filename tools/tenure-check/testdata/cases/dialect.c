// Headers and extensions that hosts use must not keep a file from being checked.
#define _GNU_SOURCE
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <tenure.h>
#include <tgmath.h>

[[noreturn]] void die(void);
static atomic_int count;

int extensions(tn_heap *h, double x, ...) {
  [[maybe_unused]] int spare;
  __auto_type v = tn_number(h, sqrt(x)); // want: leak
  typeof(v) alias = v;
  va_list rest;
  va_start(rest, x);
  tn_value_is_true(h, va_arg(rest, tn_value));
  va_end(rest);
  __asm__ volatile("" : "+r"(spare));
  if (atomic_fetch_add(&count, 1))
    return _Generic(x, double : 1, default : 2);
  if (isnan(x)) {
    tn_value_free(h, v);
    die();
  }
  tn_value_free(h, alias);
  return 0;
}

void verify(int, const char *);
int length(const void *);
#define VERIFY(x) verify(x, #x)

void wide_literal_in_an_assertion(void) { VERIFY(length(u"a \"b\"")); }

#define WIDE(text) u##text
const void *pasted = WIDE("a");

const void *prefixed[] = {u"", U"", L"", u8"", u"" "a", "a" U"b", L"a" L"b", u"\u20ac\xd800"};
const unsigned short utf16[] = u"text";
const unsigned utf32[] = U"text";
const __WCHAR_TYPE__ wide[] = L"text";
const char *not_a_prefix = "menu: u";

void discards_after_prefixed_literals(tn_heap *h) {
  VERIFY(length(U"\"") + length(L"\"") + length(u"" "text"));
  tn_int(h, u'a' + U'b' + L'c'); // want: discarded
}

void characters_keep_their_values(tn_heap *h) {
  tn_value v = tn_object(h);
  if ('u' == 117 && u'a' == 97)
    tn_value_free(h, v);
}
