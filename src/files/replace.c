#include "files/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, MAX_DRAFTS = 1000 };

static int write_all(int file, const char *bytes, size_t size) {
  while (size > 0) {
    ssize_t written = write(file, bytes, size);
    if (written < 0) return errno;
    bytes += written;
    size -= (size_t)written;
  }
  return 0;
}

static int write_in_place(const char *path, const char *bytes, size_t size) {
  int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, NEW_FILE_MODE);
  if (file < 0) return errno;
  int error = write_all(file, bytes, size);
  return close(file) != 0 && error == 0 ? errno : error;
}

// Creates a new file in the folder of `path`, since only there is renaming atomic.
static int open_draft(const char *path, char draft[PATH_MAX]) {
  const char *slash = strrchr(path, '/');
  int folder_length = slash == NULL ? 0 : (int)(slash + 1 - path);
  for (int attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    if (snprintf(draft, PATH_MAX, "%.*s.pspline-%ld-%d", folder_length, path, (long)getpid(),
                 attempt) >= PATH_MAX) {
      errno = ENAMETOOLONG;
      break;
    }
    int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (file >= 0 || errno != EEXIST) return file;
  }
  return -1;
}

static int write_and_rename(const char *path, const struct stat *earlier, const char *bytes,
                            size_t size) {
  char draft[PATH_MAX];
  int file = open_draft(path, draft);
  if (file < 0) return errno;
  if (earlier != NULL) (void)fchmod(file, earlier->st_mode & 0777); // some file systems have none
  int error = write_all(file, bytes, size);
  if (error == 0 && earlier != NULL && fsync(file) != 0 && errno != EINVAL) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && rename(draft, path) != 0) error = errno;
  if (error != 0) unlink(draft);
  return error;
}

static bool is_standard_output(const struct stat *file) {
  struct stat output;
  return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file->st_dev &&
         output.st_ino == file->st_ino;
}

int ps_replace_file(const char *path, const char *bytes, size_t size) {
  struct stat earlier;
  if (stat(path, &earlier) != 0) {
    if (errno != ENOENT) return errno;
    bool dangling_link = lstat(path, &earlier) == 0;
    return dangling_link ? write_in_place(path, bytes, size)
                         : write_and_rename(path, NULL, bytes, size);
  }
  if (is_standard_output(&earlier)) // keep the order of what the script has printed
    return fflush(stdout) != 0 ? errno : write_all(STDOUT_FILENO, bytes, size);
  if (!S_ISREG(earlier.st_mode)) return write_in_place(path, bytes, size);
  char target[PATH_MAX];
  if (access(path, W_OK) != 0 || realpath(path, target) == NULL) return errno;
  return write_and_rename(target, &earlier, bytes, size);
}
