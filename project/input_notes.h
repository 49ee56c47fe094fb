// The two warnings about inputs that had no effect. A host derives both from the questions that
// it was asked.
#pragma once

#include "expander/host.h"

// For an unforced input that `is_forced` was asked about before `input` ever was.
Diagnostic input_replaced_warning(const Input *input, Place definition);
// For an input of the command line that is not predefined, feeds no later input and was never
// asked for, unless it got the warning above. `suggestion` is a name that was read, or empty.
Diagnostic input_unread_warning(const Input *input, Slice suggestion);
