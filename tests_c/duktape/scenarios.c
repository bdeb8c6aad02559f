/* Runs scripts on both engines, and compares the calls of their finalizers.
 *
 *   +a  make an object in a     Fa  give it a finalizer     Ra  its next finalization rescues it
 *   -a  drop the variable       Na  remove its finalizer    Ta  its finalizer throws
 *   >ab a holds b               ^ab a inherits from b       Ba  its finalizer makes the next letter
 *   /ab a lets go of b          Pab a is a proxy for b      Ea  its finalizer makes another, for
 * ever G   collect once            S   refuse all memory       s   allow it again |   end a group
 * of calls
 *
 * The heap is destroyed at the end. The trace has a letter for each call, a capital if it was
 * forced. Neither engine promises an order, so each group is sorted. */
#include "check.h"
#include "engine.h"
#include <ctype.h>

static const engine *running;
static char trace[8192], habits[128];
static size_t traced, group;

static void bear(char name) {
  running->make(name);
  running->set_finalizer(name, true);
  running->drop(name);
}

reaction on_finalize(char name, bool forced) {
  CHECK(traced < sizeof trace - 2);
  trace[traced++] = forced ? (char)toupper(name) : name;
  switch (habits[(int)name]) {
  case 'R':
    habits[(int)name] = 0;
    return RESCUE;
  case 'T':
    return THROW;
  case 'B':
    bear(name + 1);
    break;
  case 'E':
    habits['z'] = 'E';
    bear('z');
    break;
  }
  return NOTHING;
}

static int by_letter(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }

static void end_group(char mark) {
  qsort(trace + group, traced - group, 1, by_letter);
  trace[traced++] = mark;
  group = traced;
}

static void perform(const char *word) {
  // clang-format off
  switch (word[0]) {
  case '+': running->make(word[1]); break;
  case '-': running->drop(word[1]); break;
  case '>': running->link(word[1], word[2]); break;
  case '/': running->unlink(word[1], word[2]); break;
  case '^': running->inherit(word[1], word[2]); break;
  case 'P': running->proxy(word[1], word[2]); break;
  case 'F': case 'N': running->set_finalizer(word[1], word[0] == 'F'); break;
  case 'S': case 's': running->starve(word[0] == 'S'); break;
  case 'R': case 'T': case 'B': case 'E': habits[(int)word[1]] = word[0]; break;
  case 'G': running->collect(); break;
  case '|': end_group('|'); break;
  default: FAIL("no such word: %s", word);
  }
  // clang-format on
}

static const char *trace_of(const engine *which, const char *script) {
  running = which;
  traced = group = 0;
  memset(habits, 0, sizeof habits);
  which->open();
  for (const char *word = script; *word; word += strspn(word, " ")) {
    perform(word);
    word += strcspn(word, " ");
  }
  which->destroy();
  end_group(0);
  return trace;
}

static const struct {
  const char *name, *script, *calls, *calls_in_duktape;
} SCENARIOS[] = {
    {"death by count", "+a Fa G | -a |", "|a|", NULL},
    {"death in a cycle", "+a +b Fa Fb >ab >ba -a -b | G |", "|ab|", NULL},
    {"a chain", "+a +b +c Fa Fb Fc >ab >bc -c -b | -a |", "|abc|", NULL},
    {"a removed finalizer", "+a Fa Na -a |", "|", NULL},
    {"inheritance", "+a +b +c Fa ^ba ^cb -c | -b | -a |", "c|b|a|", NULL},
    {"added to the prototype later", "+a +b ^ba Fa -b |", "b|A", NULL},
    {"an exception is ignored", "+a +b Fa Fb Ta Tb >bb -a -b G |", "ab|", NULL},
    {"rescues by count", "+a Fa Ra -a | Ra -a | Ra -a | -a |", "a|a|a|a|", NULL},
    {"rescues in a cycle", "+a Fa >aa Ra -a G G | Ra -a G G | -a G |", "a|a|a|", NULL},
    {"one rescues another", "+a +b Fa Fb >ab >ba Ra -a -b G G | -a G |", "ab|ab|", NULL},
    {"a rescue spares what it holds", "+a +b Fa Fb >ab Ra -b -a | -a |", "a|ab|", NULL},
    {"a rescue does not spare its holder", "+a +b Fa Fb >aa >ab Rb -a -b G G |", "ab|B", NULL},
    {"a proxy", "+a Fa Ppa Pqa -p | -a | -q |", "||a|", NULL},
    {"a proxy at destroy", "+a Fa Ppa Pqa -a", "A", NULL},
    {"destroy takes all", "+a +b +c Fa Fb Fc >bb >ac -b -c", "ABC", "ACb"},
    {"destroy takes the reachable", "+a +b Fa Fb >ab >ba -b", "AB", NULL},
    {"no rescue at destroy", "+a Fa Ra", "A", NULL},
    {"rescued, then destroyed", "+a Fa Ra -a |", "a|A", NULL},
    {"finalizers make objects", "+a Fa Ba Bb -a |", "abc|", NULL},
    {"and do so at destroy", "+a Fa Ba Bb Bc", "ABCD", NULL},
    {"a second death before the next round", "+a Fa >aa Ra -a G | -a G G |", "a|a|", "a||"},
    {"no memory", "+a Fa S -a s |", "a|", "|"},
};

static void each_scenario_makes_the_same_calls_but_for_the_documented_differences(void) {
  for (size_t i = 0; i < COUNT(SCENARIOS); i++) {
    const char *calls = SCENARIOS[i].calls, *theirs = SCENARIOS[i].calls_in_duktape;
    check_test_name = SCENARIOS[i].name;
    CHECK_TEXT(trace_of(&TENURE, SCENARIOS[i].script), calls);
    CHECK_TEXT(trace_of(&DUKTAPE, SCENARIOS[i].script), theirs ? theirs : calls);
  }
}

static void both_stop_a_runaway_at_destroy_after_some_rounds(void) {
  const engine *const engines[] = {&TENURE, &DUKTAPE};
  for (size_t i = 0; i < COUNT(engines); i++) {
    size_t calls = strlen(trace_of(engines[i], "+a Fa Ea"));
    CHECK(calls >= 10 && calls <= 40);
  }
}

static unsigned pick(uint64_t *state, unsigned choices) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (unsigned)(*state >> 33) % choices;
}

/* A random graph, whose variables are dropped one by one. The second collection after each lets
 * Duktape see any rescue. */
static void write_random_script(uint64_t seed, char *script) {
  enum { OBJECTS = 7 };
  for (char v = 'a'; v < 'a' + OBJECTS; v++) {
    script += sprintf(script, "+%c ", v);
    if (pick(&seed, 4))
      script += sprintf(script, "F%c %c%c ", v, pick(&seed, 3) ? 'T' : 'R', v);
    if (v > 'a' && !pick(&seed, 4))
      script += sprintf(script, "^%c%c ", v, 'a' + pick(&seed, (unsigned)(v - 'a')));
  }
  for (unsigned links = pick(&seed, 10); links > 0; links--) {
    char from = (char)('a' + pick(&seed, OBJECTS));
    script += sprintf(script, ">%c%c ", from, 'a' + pick(&seed, OBJECTS));
  }
  for (int i = 0; i < 3 * OBJECTS; i++)
    script += sprintf(script, "-%c G G | ", 'a' + pick(&seed, OBJECTS));
}

static void random_graphs_make_the_same_calls(void) {
  for (uint64_t seed = 1; seed <= 300; seed++) {
    char script[1024], ours[sizeof trace];
    write_random_script(seed, script);
    check_test_name = script;
    strcpy(ours, trace_of(&TENURE, script));
    CHECK_TEXT(ours, trace_of(&DUKTAPE, script));
  }
}

int main(void) {
  RUN_ALONE(each_scenario_makes_the_same_calls_but_for_the_documented_differences);
  RUN_ALONE(both_stop_a_runaway_at_destroy_after_some_rounds);
  RUN_ALONE(random_graphs_make_the_same_calls);
}
