#include "expr/function.h"

#include <string.h>

#define ADDRESS(name) &ps_function_##name,
static const ps_function *const functions[] = {PS_FUNCTIONS(ADDRESS)};

const ps_function *ps_function_at(int index) { return functions[index]; }

int ps_function_named(const char *name) {
  for (int i = 0; i < PS_FUNCTION_COUNT; i++)
    if (strcmp(functions[i]->name, name) == 0) return i;
  return -1;
}
