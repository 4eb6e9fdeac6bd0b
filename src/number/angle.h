// sin, cos and tan to within 4 units in the last place, at any argument. A C library need not keep
// to that: glibc's lose up to 17 bits near large multiples of pi / 2.
#ifndef PS_NUMBER_ANGLE_H
#define PS_NUMBER_ANGLE_H

#include <stdint.h>

double ps_sin(double x);
double ps_cos(double x);
double ps_tan(double x);

// quarters * pi / 2 + head + tail, less whole turns, where |head| <= pi / 4 and tail is its error.
typedef struct {
  unsigned quarters;
  double head, tail;
} ps_angle;

// For integers that are no doubles. n is not 0.
ps_angle ps_angle_of_integer(int64_t n);
double ps_angle_sin(ps_angle angle);
double ps_angle_cos(ps_angle angle);
double ps_angle_tan(ps_angle angle);

#endif
