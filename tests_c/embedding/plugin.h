/* What plugin.c offers, under the name tenure_plugin. */
#ifndef PLUGIN_H
#define PLUGIN_H

#include <tenure.h>

typedef struct {
  void (*work)(void);
  tn_heap *(*heap)(void);
  void (*work_in)(tn_heap *);
} plugin;

#endif
