#include "solve/checkpoint/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

#define TITLE "pspline checkpoint "
#define DRAFT_ENDING ".pspline-draft"
enum { NEW_FILE_MODE = 0666 };
enum { READ_CHUNK = 1 << 24 }; // bytes between polls: some milliseconds

ps_status ps_journal_fail(ps_journal *journal, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(journal->message, sizeof journal->message, format, arguments);
  va_end(arguments);
  return PS_OUT_OF_RANGE;
}

ps_status ps_journal_damaged(ps_journal *journal, const char *at, const char *what) {
  size_t line = 1;
  for (const char *c = journal->text; c < at; c++) line += *c == '\n';
  return ps_journal_fail(journal, "the checkpoint is damaged: line %zu %s", line, what);
}

static ps_status fail_by_errno(ps_journal *journal, const char *verb) {
  return ps_journal_fail(journal, "the checkpoint cannot be %s: %s", verb, strerror(errno));
}

// A file system that has no locks must do without.
static bool locks(int file) { return flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

static ps_status open_file(ps_journal *journal, const char *path, bool writes, struct stat *about) {
  int flags = (writes ? O_RDWR | O_CREAT : O_RDONLY) | O_CLOEXEC | O_NONBLOCK;
  journal->file = open(path, flags, NEW_FILE_MODE);
  if (journal->file < 0) return fail_by_errno(journal, "opened");
  bool is_ours = !writes || locks(journal->file);
  if (fstat(journal->file, about) != 0) return fail_by_errno(journal, "opened");
  if (!S_ISREG(about->st_mode))
    return ps_journal_fail(journal, "a checkpoint must be a plain file");
  if (!writes) return PS_OK;
  struct stat named; // another file, if a writer has just replaced the one that was opened
  if (realpath(path, journal->path) == NULL || stat(journal->path, &named) != 0)
    return fail_by_errno(journal, "opened");
  if (is_ours && named.st_ino == about->st_ino && named.st_dev == about->st_dev) return PS_OK;
  return ps_journal_fail(journal, "the checkpoint is in use: another search is writing to it");
}

// Adds to the text until it has `wanted` bytes, or the file ends.
static ps_status read_up_to(ps_journal *journal, size_t wanted, size_t *size,
                            const ps_watch *watch) {
  char *text = realloc(journal->text, wanted + 2);
  if (text == NULL) return PS_NO_MEMORY;
  journal->text = text;
  for (ssize_t got = 1; got != 0 && *size < wanted;) {
    got = read(journal->file, text + *size,
               wanted - *size < READ_CHUNK ? wanted - *size : READ_CHUNK);
    if (got < 0 && errno != EINTR) return fail_by_errno(journal, "read");
    if (got > 0) *size += (size_t)got;
    PS_TRY(ps_poll(watch));
  }
  text[*size] = 0;
  return PS_OK;
}

// Undoes what an editor or a transfer does to text: a byte-order mark, CR before LF, and more or
// less white space after the last checksum. There must be room for one more byte.
static void restore_text(ps_journal *journal, size_t *size) {
  char *text = journal->text;
  size_t kept = 0, from = strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
  if (from == 0 && memchr(text, '\r', *size) == NULL) kept = from = *size;
  for (; from < *size; from++)
    if (text[from] != '\r' || text[from + 1] != '\n') text[kept++] = text[from];
  size_t end = kept;
  while (end > 0 && (text[end - 1] == '\n' || text[end - 1] == ' ' || text[end - 1] == '\t')) end--;
  journal->is_retyped |= kept != *size;
  if (end >= PS_SEAL_LENGTH && memcmp(text + end - PS_SEAL_LENGTH, "\nend ", 5) == 0) {
    journal->is_retyped |= kept != end + 1 || text[end] != '\n';
    text[end] = '\n';
    kept = end + 1;
  }
  text[ *size = kept] = 0;
}

// *length is that of the first line, or 0 if even that is torn.
static ps_status check_title(ps_journal *journal, size_t size, size_t *length) {
  const char *text = journal->text;
  *length = 0;
  if (size <= strlen(TITLE) && memcmp(text, TITLE, size) == 0) return PS_OK;
  if (size > 6 &&
      (memcmp(text, "\xFF\xFEp\0s\0", 6) == 0 || memcmp(text, "\xFE\xFF\0p\0s", 6) == 0))
    return ps_journal_fail(journal,
                           "the checkpoint has been saved as UTF-16; convert it back to UTF-8");
  if (strncmp(text, TITLE, strlen(TITLE)) != 0)
    return ps_journal_fail(journal, "this file is not a checkpoint of pspline");
  const char *digits = text + strlen(TITLE);
  const char *after = digits + strspn(digits, "0123456789");
  long version = strtol(digits, NULL, 10);
  if (version > PS_CHECKPOINT_VERSION)
    return ps_journal_fail(journal,
                           "the checkpoint has format version %ld, which needs a newer pspline: "
                           "this one reads version %d",
                           version, PS_CHECKPOINT_VERSION);
  if (after == text + size) return PS_OK;
  if (*after != '\n' || version < 1)
    return ps_journal_damaged(journal, text, "must end with the version and a line feed");
  *length = (size_t)(after + 1 - text);
  return PS_OK;
}

static void spell_seal(uint32_t sum, char seal[PS_SEAL_LENGTH + 1]) {
  (void)snprintf(seal, PS_SEAL_LENGTH + 1, "end %08lx\n", (unsigned long)sum);
}

// Stops before a record that is torn: it has no last line, or a crash has left zeros in it.
static ps_status find_records(ps_journal *journal, const char *limit, const ps_watch *watch) {
  const char *summed = journal->text;
  for (const char *seal; (seal = strstr(journal->end - 1, "\nend ")) != NULL;) {
    const char *after = strchr(++seal, '\n');
    if (after == NULL) break;
    char expected[PS_SEAL_LENGTH + 1];
    uint32_t sum = ps_checksum(&journal->table, journal->sum, summed, (size_t)(seal - summed));
    spell_seal(sum, expected);
    if (strncmp(seal, expected, PS_SEAL_LENGTH) != 0)
      return ps_journal_damaged(journal, seal,
                                "has a checksum that the lines before it do not match");
    journal->sum = ps_checksum(&journal->table, sum, seal, PS_SEAL_LENGTH);
    journal->last = journal->end;
    journal->end = summed = after + 1;
    if (journal->second == NULL) journal->second = journal->end;
    journal->size = (size_t)(summed - journal->text);
    PS_TRY(ps_poll(watch));
  }
  // Only the very last record can have been on its way to the disk.
  const char *zeros = journal->end + strlen(journal->end);
  for (const char *c = zeros; c + 1 + PS_SEAL_LENGTH < limit; c++)
    if (memcmp(c, "\nend ", 5) == 0) return ps_journal_damaged(journal, zeros, "holds a zero byte");
  return PS_OK;
}

ps_status ps_journal_open(ps_journal *journal, const char *path, bool writes,
                          const ps_watch *watch) {
  enum { TITLE_ROOM = 32 }; // read first, so that a large file of another kind is not read whole
  *journal = (ps_journal){.file = -1, .draft = -1};
  ps_checksum_prepare(&journal->table);
  struct stat about = {0};
  size_t size = 0, title;
  PS_TRY(open_file(journal, path, writes, &about));
  PS_TRY(read_up_to(journal, TITLE_ROOM, &size, watch));
  bool has_more = (size_t)about.st_size > size;
  restore_text(journal, &size);
  PS_TRY(check_title(journal, size, &title));
  if (title == 0) return PS_OK;
  if (has_more) PS_TRY(read_up_to(journal, (size_t)about.st_size, &size, watch));
  restore_text(journal, &size);
  journal->begin = journal->end = journal->text + title;
  return find_records(journal, journal->text + size, watch);
}

static void *sync_file(void *context) {
  ps_journal *journal = context;
  journal->sync_error = fsync(journal->file) != 0 && errno != EINVAL ? errno : 0;
  return NULL;
}

void ps_journal_sync(ps_journal *journal) {
  sigset_t everything, before; // the host's signal handlers stay on the host's threads
  sigfillset(&everything);
  pthread_sigmask(SIG_SETMASK, &everything, &before);
  journal->is_syncing = pthread_create(&journal->syncer, NULL, sync_file, journal) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (!journal->is_syncing) sync_file(journal);
}

static void await_sync(ps_journal *journal) {
  if (journal->is_syncing) pthread_join(journal->syncer, NULL);
  journal->is_syncing = false;
}

void ps_journal_close(ps_journal *journal) {
  await_sync(journal);
  if (journal->file >= 0) close(journal->file);
  free(journal->text);
  journal->text = NULL;
  journal->file = -1;
}

// The name is always the same, so that the draft of a writer that was killed does not stay for
// long.
static void name_draft(const ps_journal *journal, char name[PATH_MAX + sizeof DRAFT_ENDING]) {
  (void)snprintf(name, PATH_MAX + sizeof DRAFT_ENDING, "%s" DRAFT_ENDING, journal->path);
}

static ps_status open_draft(ps_journal *journal) {
  char name[PATH_MAX + sizeof DRAFT_ENDING];
  name_draft(journal, name);
  (void)unlink(name);
  journal->draft = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
  if (journal->draft < 0 || !locks(journal->draft)) return fail_by_errno(journal, "rewritten");
  struct stat about;
  if (fstat(journal->file, &about) == 0) { // not every user and file system may keep these
    if (fchown(journal->draft, about.st_uid, about.st_gid) != 0) errno = 0;
    (void)fchmod(journal->draft, about.st_mode & 0777);
  }
  return PS_OK;
}

ps_status ps_journal_begin(ps_journal *journal, bool afresh) {
  await_sync(journal);
  errno = journal->sync_error;
  if (errno != 0) return fail_by_errno(journal, "written");
  if (afresh && journal->size > 0) PS_TRY(open_draft(journal));
  if (journal->draft < 0 && ftruncate(journal->file, (off_t)journal->size) != 0)
    return fail_by_errno(journal, "written");
  journal->written = afresh ? 0 : journal->size;
  journal->running_sum = afresh ? 0 : journal->sum;
  if (!afresh) return PS_OK;
  char title[sizeof TITLE + 16];
  int length = snprintf(title, sizeof title, TITLE "%d\n", PS_CHECKPOINT_VERSION);
  return ps_journal_add(journal, title, (size_t)length);
}

ps_status ps_journal_add(ps_journal *journal, const char *bytes, size_t size) {
  int file = journal->draft >= 0 ? journal->draft : journal->file;
  journal->running_sum = ps_checksum(&journal->table, journal->running_sum, bytes, size);
  while (size > 0) {
    ssize_t put = pwrite(file, bytes, size, (off_t)journal->written);
    if (put < 0 && errno == EINTR) continue;
    if (put < 0) return fail_by_errno(journal, "written");
    bytes += put, size -= (size_t)put, journal->written += (size_t)put;
  }
  return PS_OK;
}

ps_status ps_journal_seal(ps_journal *journal) {
  char seal[PS_SEAL_LENGTH + 1];
  spell_seal(journal->running_sum, seal);
  return ps_journal_add(journal, seal, PS_SEAL_LENGTH);
}

static ps_status end_draft(ps_journal *journal, ps_status status) {
  char name[PATH_MAX + sizeof DRAFT_ENDING];
  name_draft(journal, name);
  if (status == PS_OK &&
      ((fsync(journal->draft) != 0 && errno != EINVAL) || rename(name, journal->path) != 0))
    status = fail_by_errno(journal, "rewritten");
  if (status != PS_OK) (void)unlink(name);
  close(status == PS_OK ? journal->file : journal->draft);
  if (status == PS_OK) journal->file = journal->draft;
  journal->draft = -1;
  return status;
}

ps_status ps_journal_end(ps_journal *journal, ps_status status) {
  if (journal->draft >= 0) status = end_draft(journal, status);
  if (status != PS_OK) return status; // what was written is a torn record, which does no harm
  journal->size = journal->written;
  journal->sum = journal->running_sum;
  return PS_OK;
}
