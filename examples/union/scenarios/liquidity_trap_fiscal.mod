// The same slump, met with public spending.
@#define LOWER_BOUND = true
@#define FISCAL_RULES = true

@#includepath "../model"
@#include "union.inc"
@#include "slump.inc"
