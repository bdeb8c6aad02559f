/* What a scenario can do, on either engine. A scenario has one variable for each letter. An object
 * is named for the variable that it was made in. */
#ifndef ENGINE_H
#define ENGINE_H

#include <stdbool.h>

typedef struct {
  void (*open)(void);
  void (*destroy)(void);
  void (*make)(char variable);
  void (*drop)(char variable);
  void (*link)(char from, char to); /* a property, named for `to` */
  void (*unlink)(char from, char to);
  void (*inherit)(char heir, char prototype);
  void (*proxy)(char variable, char target);
  void (*set_finalizer)(char variable, bool present);
  void (*collect)(void);
  void (*starve)(bool starved); /* makes every allocation fail */
} engine;

extern const engine TENURE, DUKTAPE;

/* What a finalizer does before it returns. To rescue is to put the object back in its variable. */
typedef enum { NOTHING, RESCUE, THROW } reaction;

/* Each engine's finalizer calls this. */
reaction on_finalize(char name, bool forced);

#endif
