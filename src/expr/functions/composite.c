// The functions that are written in terms of others.
#include "expr/function.h"

const ps_function ps_function_sin_p = {.name = "sin_p", .definition = "sin(p(x))"};
const ps_function ps_function_cos_p = {.name = "cos_p", .definition = "cos(p(x))"};
const ps_function ps_function_tan_p = {.name = "tan_p", .definition = "tan(p(x))"};
const ps_function ps_function_log_p = {.name = "log_p", .definition = "log(p(x))"};
const ps_function ps_function_exp_neg_p = {.name = "exp_neg_p", .definition = "exp(0 - p(x))"};

const ps_function ps_function_asymptote = {
    .name = "asymptote",
    .real = ps_asymptote,
    .definition = "x * (log(x) + log(log(x)) - 1 + (log(log(x)) - 2) / log(x)"
                  " - ((log(log(x)) - 3)^2 + 2) / 2 / log(x)^2)"};

const ps_function ps_function_dasymptote = {
    .name = "dasymptote",
    .real = ps_dasymptote,
    .definition = "log(x) + log(log(x)) + (log(log(x)) - 1) / log(x)"
                  " - ((log(log(x)) - 2)^2 + 1) / 2 / log(x)^2"
                  " + (log(log(x)) * (log(log(x)) - 7) + 14) / log(x)^3"};

// For ps.log with a base.
const ps_function ps_function_log_to_base = {.name = "log_to_base",
                                             .parameters = {{"x", PS_ANY_REAL}, {"y", PS_ANY_REAL}},
                                             .is_private = true,
                                             .definition = "log(x) / log(y)"};
