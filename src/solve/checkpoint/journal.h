// A text file that grows by records, each of which counts only once its last line, a checksum, is
// there. So a writer may be killed at any moment. docs/long-searches.md has the format.
//
// Here and in the rest of this folder, PS_OUT_OF_RANGE means trouble with the file, and `message`
// then says what it is.
#ifndef PS_SOLVE_CHECKPOINT_JOURNAL_H
#define PS_SOLVE_CHECKPOINT_JOURNAL_H

#include <limits.h>
#include <pthread.h>

#include "base/watch.h"
#include "solve/checkpoint/checksum.h"

enum { PS_CHECKPOINT_VERSION = 1, PS_SEAL_LENGTH = sizeof "end 01234567\n" - 1 };

typedef struct {
  char message[200];

  // What the file held when it was opened: its whole records, without the line of the version.
  // The second begins at `second`, which is NULL if there is no first, and the last at `last`.
  // A torn record may follow `end`.
  char *text;
  const char *begin, *second, *last, *end;
  bool is_retyped; // its bytes are not quite those of `text`, so nothing can be appended

  int file, draft; // -1 if not open
  char path[PATH_MAX];
  size_t size, written;      // of the whole records, and with the one under way
  uint32_t sum, running_sum; // likewise
  ps_checksum_table table;
  pthread_t syncer;
  bool is_syncing;
  int sync_error;
} ps_journal;

// Reads the file and checks its records. A writer creates it if need be, and locks it. Nothing is
// changed yet. After a failure it still needs ps_journal_close.
ps_status ps_journal_open(ps_journal *journal, const char *path, bool writes,
                          const ps_watch *watch);
void ps_journal_close(ps_journal *journal); // may be called twice

ps_status ps_journal_fail(ps_journal *journal, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
ps_status ps_journal_damaged(ps_journal *journal, const char *at, const char *what); // in `text`

// Writing is: begin, then add whole lines and seal them, once or more, and then end. With `afresh`
// the records replace the file's; an empty file needs that.
// ps_journal_end must be called, with the status so far: a failure leaves the file as it was.
ps_status ps_journal_begin(ps_journal *journal, bool afresh);
ps_status ps_journal_add(ps_journal *journal, const char *bytes, size_t size);
ps_status ps_journal_seal(ps_journal *journal);
ps_status ps_journal_end(ps_journal *journal, ps_status status);

// Has what is written go to the disk, without waiting for that.
void ps_journal_sync(ps_journal *journal);

#endif
