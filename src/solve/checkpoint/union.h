// Joins the checkpoints of one problem.
#ifndef PS_SOLVE_CHECKPOINT_UNION_H
#define PS_SOLVE_CHECKPOINT_UNION_H

#include "solve/checkpoint/journal.h"
#include "solve/search.h"

// Makes a new search into one that has nothing but its whole box left.
ps_status ps_union_begin(ps_search *search);

// Adds the file's solutions, each once, and takes what it has settled out of search->left.
// *is_finished says whether the file's own search has ended. After the last file comes
// ps_search_finish. If the files hold only counts, search->keeping is then PS_COUNTED.
ps_status ps_union_add(ps_search *search, ps_journal *journal, bool *is_finished);

#endif
