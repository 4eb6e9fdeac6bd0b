// The way from a point where an iteration has ended to a ruling: exact arithmetic if its numbers
// are plain; Krawczyk's test; Newton's method in ball arithmetic; and only where the problem itself
// is known no better, the behaviour of doubles.
#include "solve/accept/workspace.h"

enum { MAX_ITERATIONS = 200 }; // of a descent, as in the extractor search

// As shares of the scale. An iteration ends within REACH of a root, or where rounding hides that it
// has not; but toward a multiple root at 0 it gives up further off.
static const double REACH = 1e-7, REACH_OF_ZERO = 1e-4;
static const double LEASH = 0.01; // of the box: a root on its edge may be approached from outside

static const double LOUD = 1; // noise this large hides ordinary terms, so a quick look will not do

static ps_status try_plain_numbers(ps_gate *gate, bool *holds) {
  size_t size = (size_t)gate->problem->unknown_count * sizeof *gate->point;
  ps_verdict verdict = PS_UNSURE;
  memcpy(gate->near, gate->point, size);
  if (ps_gate_shorten(gate)) PS_TRY(ps_gate_check(gate, &verdict));
  *holds = verdict == PS_HOLDS;
  if (!*holds) memcpy(gate->point, gate->near, size);
  return PS_OK;
}

// It may be a simple root after all, which doubles could not see.
static ps_status try_to_isolate(ps_gate *gate) {
  ps_judgement before = gate->found;
  gate->found = (ps_judgement){PS_UNSETTLED, .point = before.point, .box = before.box};
  if (ps_gate_can_be_precise(gate)) PS_TRY(ps_gate_prove(gate, true));
  if (!gate->found.isolated) gate->found = before;
  return PS_OK;
}

// `around` is where Newton's method has converged.
static ps_status judge_limit(ps_gate *gate, int bits) {
  const ps_tape *tape = gate->problem->tape;
  ps_verdict verdict;
  ps_standing standing;
  bool defined = true;
  for (int c = tape->equation_count; c < tape->constraint_count; c++)
    defined &= ps_ball_is_known(ps_precise_node(gate->form.precise, tape->constraints[c].node));
  ps_gate_round(gate);
  ps_gate_shorten(gate);
  PS_TRY(ps_gate_check(gate, &verdict));
  bool is_the_root;
  if (verdict != PS_HOLDS)
    PS_TRY(ps_gate_try_closed_form(gate, gate->tight, &verdict, &is_the_root));
  if (verdict == PS_HOLDS) gate->found.ruling = PS_PROVED, gate->found.is_root = true;
  if (verdict != PS_HOLDS) {
    PS_TRY(ps_gate_stand(gate, tape->equation_count, &standing));
    if (standing != PS_ALL_HOLD && standing != PS_ONE_FAILS)
      PS_TRY(ps_gate_stand_precisely(gate, bits, &standing));
    PS_TRY(ps_gate_conclude(gate,
                            defined || standing == PS_ONE_FAILS ? standing : PS_TOO_CLOSE_TO_CALL,
                            gate->rounded_constants == 0));
  }
  return try_to_isolate(gate);
}

static ps_status judge(ps_gate *gate, const ps_interval *leash) {
  size_t size = (size_t)gate->problem->unknown_count * sizeof *gate->point;
  memcpy(gate->start, gate->point, size);
  ps_gate_surround(gate, 0, 0, gate->tight);
  PS_TRY(ps_gate_prove(gate, false));
  bool is_a_fit = gate->found.isolated && gate->found.ruling != PS_PROVED && ps_gate_is_a_fit(gate);
  bool is_wide = gate->found.ruling == PS_UNSETTLED && !gate->found.is_root;
  if (gate->found.isolated && !is_a_fit && !is_wide) return PS_OK;

  ps_polish_ending ending = PS_DROWNS;
  int bits;
  ps_gate_take(gate, gate->start, NULL);
  if (!is_a_fit) PS_TRY(ps_gate_polish(gate, leash, &ending, &bits));
  if (ending == PS_CONVERGES) return judge_limit(gate, bits);
  bool holds;
  ps_gate_surround(gate, 0, REACH, gate->tight);
  PS_TRY(try_plain_numbers(gate, &holds));
  if (holds) return PS_OK;
  ps_gate_surround(gate, PS_SHARP, DBL_EPSILON * DBL_EPSILON, gate->tight);
  ps_verdict verdict;
  PS_TRY(ps_gate_try_closed_form(gate, gate->tight, &verdict, &holds));
  gate->found.is_root = verdict == PS_HOLDS;
  if (verdict != PS_HOLDS && ending == PS_DROWNS) return ps_gate_sample(gate);
  gate->found.ruling = verdict == PS_HOLDS ? PS_PROVED : PS_REFUTED;
  return PS_OK;
}

static void set_leash(ps_gate *gate, const ps_interval *box, double share) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    ps_interval side =
        box != NULL ? box[i]
                    : (ps_interval){gate->problem->ranges[i].lo, gate->problem->ranges[i].hi};
    double margin = share * ps_width(side) + PS_TIGHT * ps_gate_scale(gate, i, ps_magnitude(side));
    gate->leash[i] = (ps_interval){side.lo - margin, side.hi + margin};
  }
}

static ps_status is_near_root(ps_gate *gate, bool *near) {
  ps_gate_surround(gate, 0, REACH, gate->box);
  for (int i = 0; i < gate->problem->unknown_count; i++)
    if (gate->is_free[i] && fabs(gate->point[i].real) < REACH_OF_ZERO * ps_gate_scale(gate, i, 0))
      gate->box[i] = ps_hull(gate->box[i], ps_just(0));
  return ps_gate_may_vanish(gate, gate->box, near);
}

ps_status ps_gate_root(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement) {
  bool is_called = gate->problem->callback != NULL, near = true;
  if (!is_called && gate->form.rows == 0) {
    PS_TRY(ps_gate_point(gate, x, judgement));
    judgement->isolated = gate->form.columns == 0;
    return PS_OK;
  }
  ps_verdict verdict = PS_FAILS;
  ps_gate_take(gate, x, NULL);
  if (gate->problem->tape->equation_count > 0) PS_TRY(is_near_root(gate, &near));
  if (near) PS_TRY(ps_gate_discrete(gate, gate->point, &verdict));
  if (verdict == PS_FAILS) gate->found.ruling = PS_REFUTED;
  if (verdict == PS_HOLDS) set_leash(gate, NULL, LEASH);
  if (verdict == PS_HOLDS) PS_TRY(is_called ? ps_gate_sample(gate) : judge(gate, gate->leash));
  return ps_gate_rule(gate, judgement);
}

// Descends within the box from a fraction of the way along its diagonal, to a new candidate.
static ps_status descend_within(ps_gate *gate, const ps_interval *box, double from, bool *defined) {
  for (int i = 0; i < gate->problem->unknown_count; i++)
    if (gate->is_free[i]) gate->point[i].real = ps_between(box[i], from);
  *defined = true;
  if (gate->form.rows == 0) return PS_OK;
  ps_gate_load(gate, box);
  PS_TRY(ps_gate_descend(gate, gate->x, MAX_ITERATIONS));
  *defined = gate->probe.process.ending != PS_PROCESS_UNDEFINED;
  for (int i = 0; i < gate->problem->unknown_count; i++)
    if (gate->is_free[i]) gate->point[i].real = gate->x[i];
  return PS_OK;
}

ps_status ps_gate_seek(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                       ps_judgement *judgement) {
  bool defined, vanishes;
  ps_gate_take(gate, x, box);
  PS_TRY(descend_within(gate, box, 0.5, &defined));
  ps_gate_surround(gate, 4 * DBL_EPSILON, DBL_EPSILON * DBL_EPSILON, gate->tight);
  PS_TRY(ps_gate_may_vanish(gate, gate->tight, &vanishes));
  bool is_loud = false;
  for (int i = 0; vanishes && i < gate->problem->tape->equation_count; i++)
    is_loud |= ps_width(gate->enclosure.range[gate->problem->tape->constraints[i].node]) > LOUD;
  if (is_loud) set_leash(gate, box, 1);
  if (vanishes) PS_TRY(is_loud ? judge(gate, gate->leash) : ps_gate_prove(gate, false));
  if (!gate->found.isolated && !is_loud) gate->found.is_root = vanishes;
  return ps_gate_rule(gate, judgement);
}

ps_status ps_gate_cluster(ps_gate *gate, const ps_coordinate *x, const ps_interval *cluster,
                          ps_judgement *judgement) {
  static const double starts[] = {0.5, 0, 1}; // the middle may lie past the end of the domain
  bool defined = false;
  ps_verdict verdict;
  ps_gate_take(gate, x, cluster);
  for (size_t k = 0; k < sizeof starts / sizeof *starts && !defined; k++)
    PS_TRY(descend_within(gate, cluster, starts[k], &defined));
  ps_evidence found_by = {.iterations = gate->probe.process.iterations,
                          .eps0 = gate->probe.process.eps0};
  memcpy(gate->start, gate->point, (size_t)gate->problem->unknown_count * sizeof *x);
  ps_gate_shorten(gate);
  PS_TRY(ps_gate_check(gate, &verdict));
  if (verdict == PS_HOLDS) PS_TRY(try_to_isolate(gate));
  if (verdict != PS_HOLDS && gate->form.rows > 0) {
    ps_gate_take(gate, gate->start, NULL);
    set_leash(gate, cluster, 1);
    PS_TRY(judge(gate, gate->leash));
    gate->found.evidence.iterations = found_by.iterations,
    gate->found.evidence.eps0 = found_by.eps0;
  }
  return ps_gate_rule(gate, judgement);
}
