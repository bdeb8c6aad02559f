#include "table.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static struct {
  const char *title, *note, *columns;
  const char *next; /* the heading of the next cell; NULL until the head is printed */
} table;

static int verdicts, reached;

void table_start(const char *title, const char *note, const char *columns) {
  table.title = title;
  table.note = note;
  table.columns = columns;
  table.next = NULL;
}

static void print_head(void) {
  printf("\n## %s\n\n%s\n\n| ", table.title, table.note);
  for (const char *c = table.columns; *c; c++)
    *c == '|' ? fputs(" | ", stdout) : putchar(*c);
  fputs(" |\n|-", stdout);
  for (const char *c = table.columns; *c; c++)
    fputs(*c == '|' ? "-|-" : "-", stdout);
  puts("-|");
  table.next = table.columns;
}

static void print_cell(const char *text, bool flush_left) {
  if (!table.next)
    print_head();
  int width = (int)strcspn(table.next, "|");
  printf("| %*s ", flush_left ? -width : width, text);
  if (table.next[width] == '|') {
    table.next += width + 1;
    return;
  }
  puts("|");
  fflush(stdout);
  table.next = table.columns;
}

void table_text(const char *text) { print_cell(text, true); }

void table_number(double value, int decimals) {
  char text[32] = "-";
  if (isfinite(value))
    snprintf(text, sizeof text, "%.*f", decimals, value);
  print_cell(text, false);
}

void table_verdict(double value, double limit) {
  if (isnan(value) || isnan(limit)) {
    table_text("-");
    return;
  }
  verdicts++;
  reached += value <= limit;
  table_text(value <= limit ? "yes" : "NO");
}

void table_summary(void) {
  if (verdicts > 0)
    printf("\n%d of %d targets reached.\n", reached, verdicts);
}
