// A call of any function in ball arithmetic. x holds the operands. The ball is unknown unless the
// function is defined and continuous throughout theirs.
#ifndef PS_EXPR_PRECISE_CALL_H
#define PS_EXPR_PRECISE_CALL_H

#include "expr/function.h"
#include "number/ball.h"

typedef struct {
  ps_precision *p;
  ps_cursor *cursor;
  int function;
  ps_ball x[PS_MAX_OPERANDS];
} ps_ball_call;

ps_ball ps_ball_call_value(const ps_ball_call *call);

// The slopes by operand k, where the value is y.
ps_ball ps_ball_call_slopes(const ps_ball_call *call, ps_ball y, int k);

#endif
