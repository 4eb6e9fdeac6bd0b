// Fails a workload's allocations in turn, Lua's and the module's own: the first from each chain of
// callers. The linker's --wrap sends them all here. Each trial runs in a fork of one fresh state.
#include <execinfo.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

static atomic_long live_blocks, requests;
static long first_failure, last_failure; // request numbers, from 1

// The chain is long enough to reach from Lua's allocator into a binding.
enum { CHAIN = 10, SLOTS = 1 << 16 };

// A hash table of chains, which a surveying child fills for its parent.
typedef struct {
  _Atomic uint64_t chain;
  long request;
} site;
static site *survey;

static void note_site(long request) {
  void *callers[CHAIN];
  uint64_t chain = 1;
  for (int i = backtrace(callers, CHAIN); i-- > 0;)
    chain = (chain ^ (uintptr_t)callers[i]) * UINT64_C(0x9e3779b97f4a7c15);
  for (uint64_t slot = chain >> 48, held = 0;; slot = (slot + 1) % SLOTS, held = 0) {
    if (atomic_compare_exchange_strong(&survey[slot].chain, &held, chain))
      survey[slot].request = request;
    if (held == 0 || held == chain) return;
  }
}

// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_realloc(void *block, size_t size), __real_free(void *block);
void *__wrap_realloc(void *block, size_t size), __wrap_free(void *block);
void *__wrap_malloc(size_t size), *__wrap_calloc(size_t count, size_t size);

void *__wrap_realloc(void *block, size_t size) {
  long request = ++requests;
  if (survey != NULL) note_site(request);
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

enum { SURVIVED, BROKE };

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
  return SURVIVED;
}

static int await(pid_t child) {
  int status;
  return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status)
                                                                               : BROKE;
}

static bool find_sites(lua_State *L, int workload, site *sites) {
  pid_t child = fork();
  if (child == 0) {
    requests = 0;
    survey = sites;
    _exit(run_workload(L, workload) == LUA_OK ? SURVIVED : BROKE);
  }
  return await(child) == SURVIVED;
}

bool survives_failing_allocations(int workload) {
  lua_State *reference = open_state(true);
  bool sound = run_workload(reference, workload) == LUA_OK;
  const char *expected = lua_tostring(reference, -1);
  if (!sound) complain(0, "fails by itself", expected);
  long blocks_without_state = live_blocks;
  lua_State *L = open_state(true);
  site *sites =
      mmap(NULL, SLOTS * sizeof *sites, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  sound = sound && sites != MAP_FAILED && find_sites(L, workload, sites);
  int tried = 0;

  // Lua collects garbage and asks again, so it takes two failures to reach it. The second trial
  // lets nothing more be allocated at all.
  static const long lengths[] = {2, 1000000000};
  for (size_t slot = 0; sound && slot < SLOTS; slot++) {
    long first = sites[slot].request;
    if (first == 0) continue;
    tried++;
    pid_t children[2];
    for (int i = 0; i < 2; i++) {
      children[i] = fork();
      if (children[i] == 0)
        _exit(trial(L, workload, expected, first, lengths[i], blocks_without_state));
    }
    for (int i = 0; i < 2; i++) sound &= await(children[i]) == SURVIVED;
    if (!sound) printf("stopped at allocation %ld\n", first);
  }
  munmap(sites, SLOTS * sizeof *sites);
  lua_close(L);
  lua_close(reference);
  return sound && tried > 0;
}
