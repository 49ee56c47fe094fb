// A New Keynesian monetary union, in deviations from the steady state.
// A scenario may define any of these switches before it includes this file.

@#ifndef COUNTRIES
  @#define COUNTRIES = ["de", "fr", "it"]
@#endif
@#ifndef FISCAL_RULES
  @#define FISCAL_RULES = false
@#endif
@#ifndef LOWER_BOUND
  @#define LOWER_BOUND = false
@#endif

@#include "calibration.inc"

@#for co in COUNTRIES
  @#include "country.inc"
  @#if FISCAL_RULES
    @#include "fiscal.inc"
  @#else
model;
  [name = 'No fiscal policy, @{co}']
  g_@{co} = 0;
end;
  @#endif
@#endfor

@#include "aggregates.inc"
@#include "monetary.inc"
