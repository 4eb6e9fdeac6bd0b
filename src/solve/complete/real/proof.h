#include "solve/complete/real/candidate.h"
