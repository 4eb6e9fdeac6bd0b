// How much room a discrete cell leaves, which is what the techniques' estimates rest on.
#ifndef PS_SOLVE_COMPLETE_SURVEY_H
#define PS_SOLVE_COMPLETE_SURVEY_H

#include "solve/complete/discrete/shape.h"

typedef struct {
  double *members;    // about how many values each unknown has left; 1 for a real one
  int *rising;        // the free discrete unknowns, narrowest first
  int discrete_count; // of those
  int free_count;     // the same with the continuous unknowns
  int freedom;        // the free unknowns less the equations that pin one down
  int *free_in;       // by shape: its free unknowns
  double *spread;     // by shape: how many values it takes in the cell, or INFINITY
  double cell_cost;   // nanoseconds to make, contract and survey one cell
} ps_survey;

ps_status ps_survey_init(ps_survey *survey, const ps_problem *problem, const ps_shapes *shapes);
void ps_survey_free(ps_survey *survey);
void ps_survey_cell(ps_survey *survey, const ps_problem *problem, const ps_shapes *shapes,
                    const ps_cell *cell);

// Lists the widest free unknowns in which an equation is a polynomial, widest first, and returns
// their number.
int ps_widest_unknowns(const ps_survey *survey, const ps_shape *shape, int *widest, int most);

// Nanoseconds for all that is left to do at the solutions of one discrete equation in the cell.
double ps_cost_of_matches(const ps_survey *survey, const ps_shapes *shapes, int equation);

#endif
