// Arithmetic on inexact operands that can be settled by looking at where they come from.
#ifndef PS_EXPR_SHARPEN_H
#define PS_EXPR_SHARPEN_H

#include "expr/reduce.h"

// For an operation other than a call, whose second operand is inexact. Sets call->y if it can.
bool ps_sharpen(ps_node node, ps_exact_call *call);

#endif
