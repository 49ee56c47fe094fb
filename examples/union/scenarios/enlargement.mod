// The baseline with six members.
@#define COUNTRIES = ["de", "fr", "it", "es", "nl", "pt"]

@#includepath "../model"
@#include "union.inc"
@#include "business_cycle.inc"
