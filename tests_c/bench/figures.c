#include "figures.h"

#include <string.h>

static const char *const names[FIGURE_COUNT] = {
    "unit_ns",   "entries_per_unit", "start_bytes", "ready_bytes", "peak_bytes",
    "end_bytes", "laps_ns",          "p999_ns",     "worst_ns",    "step_ns"};

void figures_write(const figures *measured, FILE *out) {
  for (figure_id id = 0; id < FIGURE_COUNT; id++)
    fprintf(out, "%s=%.*f%c", names[id], id <= ENTRIES ? 4 : 0, measured->of[id],
            id + 1 < FIGURE_COUNT ? ' ' : '\n');
}

bool figures_read(figures *measured, FILE *in) {
  for (figure_id id = 0; id < FIGURE_COUNT; id++) {
    char name[32];
    if (fscanf(in, " %31[^=]=%lf", name, &measured->of[id]) != 2 || strcmp(name, names[id]) != 0)
      return false;
  }
  return true;
}
