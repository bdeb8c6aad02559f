/* Runs each case in a process of its own, under an alarm. The parent never uses the library, so
 * every case sees the Go runtime start. */
#ifndef PROCESS_H
#define PROCESS_H

#include "check.h"
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define CASE_SECONDS 60

typedef struct {
  int status; /* the exit code, or minus the signal that ended it */
  char errors[8192];
} ending;

static inline int status_of(pid_t child) {
  int status;
  CHECK_EQ(waitpid(child, &status, 0), child);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

/* Runs `body` in a child, which then calls exit, and gathers its stderr. */
static inline ending in_child_of(pid_t (*make_child)(void), void (*body)(void)) {
  ending end = {0, ""};
  FILE *errors = tmpfile();
  CHECK(errors);
  pid_t child = make_child();
  CHECK(child >= 0);
  if (!child) {
    struct rlimit no_core = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    alarm(CASE_SECONDS);
    dup2(fileno(errors), STDERR_FILENO);
    body();
    exit(0);
  }
  end.status = status_of(child);
  rewind(errors);
  end.errors[fread(end.errors, 1, sizeof end.errors - 1, errors)] = 0;
  fclose(errors);
  return end;
}

/* The child ends with this status, and with these words on stderr; "" means none at all. */
static inline void check_ending(check_place place, ending end, int status, const char *words) {
  if (end.status != status || (*words ? !strstr(end.errors, words) : *end.errors))
    check_fail(place, "%s with %d, want %d and \"%s\"; it said:\n%s",
               end.status == -SIGALRM ? "hung, and ended" : "ended", end.status, status, words,
               end.errors);
}

#define CHECK_CHILD(body, status, words)                                                           \
  check_ending(CHECK_HERE(#body), in_child_of(fork, body), status, words)
#define CASE_ENDS(body, status, words)                                                             \
  (check_begin(#body) ? CHECK_CHILD(body, status, words) : (void)0)
#define CASE(body) CASE_ENDS(body, 0, "")

/* A number from /proc/self/status, such as "Threads:" or, in KiB, "VmRSS:". */
static inline long own_status(const char *field) {
  char line[256];
  long number = -1;
  FILE *status = fopen("/proc/self/status", "r");
  CHECK(status);
  while (fgets(line, sizeof line, status))
    if (strncmp(line, field, strlen(field)) == 0)
      number = atol(line + strlen(field));
  fclose(status);
  CHECK(number >= 0);
  return number;
}

static inline pthread_t spawn(void *(*body)(void *), void *argument) {
  pthread_t thread;
  CHECK_EQ(pthread_create(&thread, NULL, body, argument), 0);
  return thread;
}

static inline void join(pthread_t thread) { CHECK_EQ(pthread_join(thread, NULL), 0); }

#endif
