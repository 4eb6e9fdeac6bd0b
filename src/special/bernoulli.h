// The Bernoulli numbers.
#ifndef PS_SPECIAL_BERNOULLI_H
#define PS_SPECIAL_BERNOULLI_H

enum { PS_BERNOULLI_COUNT = 30 };

// Entry k - 1 is B(2k) / (2k)!, which is about +-2 / (2 pi)^2k.
extern const double ps_bernoulli_ratios[PS_BERNOULLI_COUNT];

#endif
