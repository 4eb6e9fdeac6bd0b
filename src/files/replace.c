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

// Only root may give a file away, and some file systems have no owners or modes: failing is no
// error.
static void inherit_access(int file, const struct stat *earlier) {
  bool same_group = fchown(file, earlier->st_uid, earlier->st_gid) == 0 ||
                    fchown(file, (uid_t)-1, earlier->st_gid) == 0;
  mode_t mode = earlier->st_mode & 0777, as_others = (mode & 0007) << 3;
  (void)fchmod(file, same_group ? mode : mode & (0707 | as_others)); // another group gains nothing
}

static int write_and_rename(const char *path, const struct stat *earlier, const char *bytes,
                            size_t size) {
  char draft[PATH_MAX];
  int file = open_draft(path, draft);
  if (file < 0) return errno;
  if (earlier != NULL) inherit_access(file, earlier);
  int error = write_all(file, bytes, size);
  if (error == 0 && earlier != NULL && fsync(file) != 0 && errno != EINVAL) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && rename(draft, path) != 0) error = errno;
  if (error != 0) unlink(draft);
  return error;
}

static bool is_open_as(int descriptor, const struct stat *file) {
  struct stat open_file;
  int flags = fcntl(descriptor, F_GETFL);
  return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY && fstat(descriptor, &open_file) == 0 &&
         open_file.st_dev == file->st_dev && open_file.st_ino == file->st_ino;
}

// The n of a path such as /dev/fd/n or /proc/self/fd/n, or -1.
static int number_after_fd(const char *path) {
  const char *name = strrchr(path, '/');
  if (name == NULL || name - path < 3 || strncmp(name - 3, "/fd", 3) != 0) return -1;
  char *end;
  long number = strtol(name + 1, &end, 10);
  return end > name + 1 && *end == 0 && number >= 0 && number <= INT_MAX ? (int)number : -1;
}

// The descriptor through which the process already writes to this file, or -1.
static int descriptor_for(const char *path, const struct stat *file) {
  char target[PATH_MAX] = {0};
  bool is_link = readlink(path, target, sizeof target - 1) > 0;
  int candidates[] = {number_after_fd(path), is_link ? number_after_fd(target) : -1, STDOUT_FILENO,
                      STDERR_FILENO};
  for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++)
    if (candidates[i] >= 0 && is_open_as(candidates[i], file)) return candidates[i];
  return -1;
}

int ps_replace_file(const char *path, const char *bytes, size_t size) {
  struct stat earlier;
  if (stat(path, &earlier) != 0) {
    if (errno != ENOENT) return errno;
    bool dangling_link = lstat(path, &earlier) == 0;
    return dangling_link ? write_in_place(path, bytes, size)
                         : write_and_rename(path, NULL, bytes, size);
  }
  int descriptor = descriptor_for(path, &earlier);
  if (descriptor >= 0) // keep the order of what the script has printed
    return fflush(stdout) != 0 || fflush(stderr) != 0 ? errno : write_all(descriptor, bytes, size);
  if (!S_ISREG(earlier.st_mode)) return write_in_place(path, bytes, size);
  char target[PATH_MAX];
  if (access(path, W_OK) != 0 || realpath(path, target) == NULL) return errno;
  return write_and_rename(target, &earlier, bytes, size);
}
