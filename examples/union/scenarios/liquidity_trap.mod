// A slump at the lower bound on the policy rate.
@#define LOWER_BOUND = true

@#includepath "../model"
@#include "union.inc"
@#include "slump.inc"
