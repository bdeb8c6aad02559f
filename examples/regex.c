/* A compiled POSIX regex, cached in the string that spells it.
 *
 * The host passes patterns around as plain strings. The first match converts one to the form
 * "regex", and every holder of that string then shares the compiled program, until the string is
 * changed or freed. There is no cache to size or to invalidate.
 *
 * Usage: regex [PATTERN WORD...] */
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

static int compilations;

static tn_value compile(tn_heap *heap, const char *pattern, void **data) {
  regex_t *regex = malloc(sizeof *regex);
  if (!regex)
    return tn_throw(heap, "no memory for a regex");
  int failure = regcomp(regex, pattern, REG_EXTENDED | REG_NOSUB);
  if (failure) {
    char message[200];
    regerror(failure, regex, message, sizeof message);
    free(regex);
    return tn_throw(heap, message);
  }
  compilations++;
  *data = regex;
  return tn_boolean(heap, true);
}

static tn_value regex_from_any(tn_value value, tn_heap *heap, void **data) {
  tn_value text = tn_value_to_string(heap, value);
  if (tn_value_is_exception(heap, text))
    return text;
  size_t length;
  const char *pattern = tn_string_bytes(heap, text, &length);
  tn_value result = strlen(pattern) == length ? compile(heap, pattern, data)
                                              : tn_throw(heap, "a pattern cannot hold a NUL");
  tn_value_free(heap, text);
  return result;
}

static void regex_free(void *data, tn_heap *heap) {
  (void)heap;
  regfree(data);
  free(data);
}

/* The form is only ever read, and the string keeps its text, so it needs neither duplicate nor
 * update_string. */
static const tn_form_info regex_info = {
    .size = sizeof regex_info, .name = "regex", .free = regex_free, .set_from_any = regex_from_any};

/* A boolean, or an exception if the pattern is malformed. */
static TN_OWNED tn_value matches(tn_heap *heap, tn_value pattern, const char *word) {
  void *regex;
  tn_value converted = tn_value_to_custom(heap, pattern, tn_form_find(heap, "regex"), &regex);
  if (tn_value_is_exception(heap, converted))
    return converted;
  tn_value_free(heap, converted);
  return tn_boolean(heap, regexec(regex, word, 0, NULL, 0) == 0);
}

/* Prints the words that match, and returns their number, or -1 for a malformed pattern. */
static int filter(tn_heap *heap, tn_value pattern, const char *const *words, int count) {
  int found = 0;
  printf("%s:", tn_string_bytes(heap, pattern, NULL));
  for (int i = 0; i < count && found >= 0; i++) {
    tn_value result = matches(heap, pattern, words[i]);
    if (tn_value_is_exception(heap, result)) {
      printf(" %s", tn_error_message(heap, result));
      found = -1;
    } else if (tn_value_is_true(heap, result)) {
      printf(" %s", words[i]);
      found++;
    }
    tn_value_free(heap, result);
  }
  printf(" (compiled so far: %d)\n", compilations);
  return found;
}

static bool demonstrate(tn_heap *heap) {
  static const char *const words[] = {"tenure", "tenant", "tension", "attend"};
  const int count = sizeof words / sizeof *words;
  tn_value pattern = tn_string(heap, "^ten", 4), copy = tn_value_copy(heap, pattern);

  /* Eight matches through two references take one compilation. */
  bool right = filter(heap, pattern, words, count) == 3 && filter(heap, copy, words, count) == 3 &&
               compilations == 1;

  /* A changed string is compiled anew, and the other holder keeps the old program. */
  right = right && tn_ok(heap, tn_string_append(heap, &copy, "[aeiou]", 7)) &&
          filter(heap, copy, words, count) == 2 && filter(heap, pattern, words, count) == 3 &&
          compilations == 2;

  /* A malformed pattern is an exception, and stays a string that can be mended. */
  right = right && tn_ok(heap, tn_string_append(heap, &copy, "(re", 3)) &&
          filter(heap, copy, words, count) == -1 &&
          tn_ok(heap, tn_string_append(heap, &copy, ")$", 2)) &&
          filter(heap, copy, words, count) == 1;

  tn_value_free(heap, copy);
  tn_value_free(heap, pattern);
  return right;
}

static bool search(tn_heap *heap, const char *text, const char *const *words, int count) {
  tn_value pattern = tn_string(heap, text, strlen(text));
  int found = filter(heap, pattern, words, count);
  tn_value_free(heap, pattern);
  return found > 0;
}

int main(int argc, char **argv) {
  tn_heap *heap = tn_heap_new(NULL);
  if (!heap)
    return EXIT_FAILURE;
  bool success = tn_form_register(heap, &regex_info) &&
                 (argc > 1 ? search(heap, argv[1], (const char *const *)argv + 2, argc - 2)
                           : demonstrate(heap));
  return tn_heap_destroy(heap) == 0 && success ? EXIT_SUCCESS : EXIT_FAILURE;
}
