// Each government leans against its own cycle.
@#define FISCAL_RULES = true

@#includepath "../model"
@#include "union.inc"
@#include "business_cycle.inc"
