#include "job.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fail.h"

job job_make(engine_id engine, workload_id id, double scale) {
  return (job){.engine = engine, .workload = id, .work = workload_extent(id, scale)};
}

bool job_same(const job *a, const job *b) {
  return a->engine == b->engine && a->workload == b->workload && a->work.count == b->work.count &&
         a->work.size == b->work.size && a->threads == b->threads && a->pauses == b->pauses &&
         a->checked == b->checked;
}

void job_become(const job *task) {
  char self[PATH_MAX], program[PATH_MAX + 16], count[24], size[24], threads[24];
  REQUIRE(realpath("/proc/self/exe", self) != NULL);
  snprintf(program, sizeof program, "%s-%s", self, engines[task->engine].name);
  snprintf(count, sizeof count, "%" PRId64, task->work.count);
  snprintf(size, sizeof size, "%" PRId64, task->work.size);
  snprintf(threads, sizeof threads, "%d", task->threads);
  execl(program, program, workloads[task->workload].name, count, size, threads,
        task->pauses ? "1" : "0", (char *)NULL);
  fail("cannot start %s: %s", program, strerror(errno));
}

static void set_environment(const job *task) {
  static const char *const settings[] = {"TENURE_CHECK", "TENURE_ABORT", "TENURE_STRESS",
                                         "TENURE_SLOW_PATH", "TENURE_STACK"};
  for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
    unsetenv(settings[i]);
  if (task->checked)
    setenv("TENURE_CHECK", "1", 1);
}

figures job_run(const job *task) {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  fflush(stdout);
  pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    close(ends[0]);
    close(ends[1]);
    set_environment(task);
    job_become(task);
  }
  close(ends[1]);

  FILE *output = fdopen(ends[0], "r");
  REQUIRE(output != NULL);
  figures measured;
  bool complete = figures_read(&measured, output);
  int status;
  REQUIRE(waitpid(child, &status, 0) == child);
  fclose(output);
  if (status != 0 || !complete)
    fail("%s failed on %s%s (count %" PRId64 ", size %" PRId64 ")%s%s",
         workloads[task->workload].name, engines[task->engine].name,
         task->checked ? " in checked mode" : "", task->work.count, task->work.size,
         WIFSIGNALED(status) ? ": " : "", WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "");
  return measured;
}
