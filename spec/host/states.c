// States that come and go, states in a forked child, and states side by side.
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

typedef struct {
  int workload;
  bool linked, succeeded;
  char text[4096];
} visit;

static void *open_run_and_close(void *argument) {
  visit *v = argument;
  lua_State *L = open_state(v->linked);
  v->succeeded = run_workload(L, v->workload) == LUA_OK;
  snprintf(v->text, sizeof v->text, "%s", lua_tostring(L, -1));
  lua_close(L);
  return NULL;
}

static bool agree(const visit *a, const visit *b) {
  bool alike = a->succeeded && b->succeeded && strcmp(a->text, b->text) == 0;
  if (!alike) printf("%s\nagainst\n%s\n", a->text, b->text);
  return alike;
}

// lua_close unloads the shared library. A thread that it left behind would crash in the pause.
bool survives_reopening(int workload) {
  visit first = {.workload = workload}, later = first;
  open_run_and_close(&first);
  for (int i = 0; i < 5; i++) {
    nanosleep(&(struct timespec){0, 10000000}, NULL);
    open_run_and_close(&later);
    if (!agree(&first, &later)) return false;
  }
  return true;
}

bool survives_forking(int workload) {
  visit parent = {.workload = workload}, child = parent;
  open_run_and_close(&parent);
  pid_t process = fork();
  if (process == 0) {
    alarm(120); // a hang is the likely failure
    open_run_and_close(&child);
    _exit(agree(&parent, &child) ? 0 : 1);
  }
  int status;
  return process > 0 && waitpid(process, &status, 0) == process && status == 0;
}

bool survives_sharing_a_process(int workload) {
  visit here = {.workload = workload, .linked = true}, there = here;
  pthread_t thread;
  if (pthread_create(&thread, NULL, open_run_and_close, &there) != 0) return false;
  open_run_and_close(&here);
  pthread_join(thread, NULL);
  return agree(&here, &there);
}
