// Fails each allocation of a workload in turn, Lua's and the module's own. The linker's --wrap
// sends them all here. Each trial runs in a fork of one fresh state.
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

static atomic_long live_blocks, requests;
static long first_failure, last_failure; // request numbers, from 1

// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_realloc(void *block, size_t size), __real_free(void *block);
void *__wrap_realloc(void *block, size_t size), __wrap_free(void *block);
void *__wrap_malloc(size_t size), *__wrap_calloc(size_t count, size_t size);

void *__wrap_realloc(void *block, size_t size) {
  long request = ++requests;
  if (request >= first_failure && request <= last_failure) return NULL;
  live_blocks += block == NULL;
  return __real_realloc(block, size);
}

void *__wrap_malloc(size_t size) { return __wrap_realloc(NULL, size); }

void *__wrap_calloc(size_t count, size_t size) {
  void *block = __wrap_realloc(NULL, count * size);
  return block != NULL ? memset(block, 0, count * size) : NULL;
}

void __wrap_free(void *block) {
  live_blocks -= block != NULL;
  __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)

enum { SURVIVED, BROKE, NEVER_FAILED = 3 };

static int complain(long request, const char *fault, const char *detail) {
  printf("allocation %ld: %s: %s\n", request, fault, detail != NULL ? detail : "no text");
  return BROKE;
}

// The call gives the right answer or says that memory ran out. It then works, and nothing leaks.
static int trial(lua_State *L, int workload, const char *expected, long first, long length,
                 long blocks_without_state) {
  requests = 0;
  first_failure = first;
  last_failure = first + length - 1;
  int status = run_workload(L, workload);
  last_failure = 0;
  bool reached = requests >= first;
  const char *text = lua_tostring(L, -1);
  if (status == LUA_OK && strcmp(text, expected) != 0) return complain(first, "wrong answer", text);
  if (status != LUA_OK && (text == NULL || strstr(text, "memory") == NULL))
    return complain(first, "unclear error", text);

  lua_settop(L, 1);
  if (run_workload(L, workload) != LUA_OK || strcmp(lua_tostring(L, -1), expected) != 0)
    return complain(first, "broken afterwards", lua_tostring(L, -1));
  lua_close(L);
  if (live_blocks != blocks_without_state)
    return complain(first, "leak", "blocks outlive the state");
  return reached ? SURVIVED : NEVER_FAILED;
}

static int await(pid_t child) {
  int status;
  return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status)
                                                                               : BROKE;
}

bool survives_failing_allocations(int workload) {
  lua_State *reference = open_state(true);
  bool sound = run_workload(reference, workload) == LUA_OK;
  const char *expected = lua_tostring(reference, -1);
  if (!sound) complain(0, "fails by itself", expected);
  long blocks_without_state = live_blocks;
  lua_State *L = open_state(true);

  // Lua collects garbage and asks again, so it takes two failures to reach it. The second trial
  // lets nothing more be allocated at all.
  static const long lengths[] = {2, 1000000000};
  for (long first = 1, finished = 0; sound && finished < 2; first++) {
    pid_t children[2];
    for (int i = 0; i < 2; i++) {
      children[i] = fork();
      if (children[i] == 0)
        _exit(trial(L, workload, expected, first, lengths[i], blocks_without_state));
    }
    finished = 0;
    for (int i = 0; i < 2; i++) {
      int ending = await(children[i]);
      finished += ending == NEVER_FAILED;
      sound &= ending == SURVIVED || ending == NEVER_FAILED;
    }
    if (!sound) printf("stopped at allocation %ld\n", first);
  }
  lua_close(L);
  lua_close(reference);
  return sound;
}
