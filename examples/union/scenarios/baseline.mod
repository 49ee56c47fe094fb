// Three members and no fiscal policy.

@#includepath "../model"
@#include "union.inc"
@#include "business_cycle.inc"
