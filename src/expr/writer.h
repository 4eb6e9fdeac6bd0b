// Builds a tape from parts of others. A failure stays in `status`, and the calls after it give a
// harmless node. Long constants are not copied, so their owners must outlive the tape.
#ifndef PS_EXPR_WRITER_H
#define PS_EXPR_WRITER_H

#include "expr/expander.h"
#include "expr/linear_form.h"

typedef struct {
  ps_tape *tape; // for ps_tape_free; NULL only after a failure
  ps_status status;
} ps_writer;

ps_writer ps_writer_new(int unknown_count);
ps_status ps_writer_finish(ps_writer *w);

// Lasts as long as the tape.
ps_arena *ps_writer_arena(const ps_writer *w);

int ps_write_number(ps_writer *w, ps_rational value);
int ps_write_binary(ps_writer *w, ps_op op, int a, int b);
int ps_write_call(ps_writer *w, int function, int a); // of one argument
int ps_write_binary_call(ps_writer *w, int function, int a, int b);
void ps_write_constraint(ps_writer *w, int node, ps_relation relation);

// A node of `from`, which may be the writer's own tape, with map[k] for each operand k.
int ps_write_node(ps_writer *w, const ps_tape *from, int index, const int *map);
// All nodes of another tape. `map` comes with an entry for each unknown, and is filled in.
void ps_write_nodes(ps_writer *w, const ps_tape *from, int *map);
void ps_write_constraints(ps_writer *w, const ps_tape *from, const int *map);

// The positive terms less the negative ones. The form's atoms must be nodes of the writer's tape;
// those that cancel stay, times 0, unless they are unknowns, since they may be undefined.
int ps_write_form(ps_writer *w, const ps_linear_form *form);
// The same for a polynomial whose variable v is the node variables[v].
int ps_write_poly(ps_writer *w, ps_poly a, const int *variables);

#endif
