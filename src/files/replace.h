// Writes a file so that a failure leaves the earlier one whole.
#ifndef PS_FILES_REPLACE_H
#define PS_FILES_REPLACE_H

#include <stddef.h>

// Returns 0 or an errno value. The earlier file's permissions stay, and so does a symbolic link
// to it. A device or a pipe is written in place.
int ps_replace_file(const char *path, const char *bytes, size_t size);

#endif
