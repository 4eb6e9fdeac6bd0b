// Writes a file so that a failure leaves the earlier one whole.
#ifndef PS_FILES_REPLACE_H
#define PS_FILES_REPLACE_H

#include <stddef.h>

// Returns 0 or an errno value. The earlier file's permissions stay, its owner and group where that
// is allowed, and a symbolic link to it; other hard links keep the earlier content. A device, a
// pipe or an open descriptor's path such as /dev/stderr is written in place.
int ps_replace_file(const char *path, const char *bytes, size_t size);

#endif
