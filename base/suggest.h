// "Did you mean": of the candidates offered, the one nearest to a misspelt word.
#pragma once

#include "base/slice.h"

typedef struct {
    Slice word;
    Slice best; // empty while no candidate is near enough; borrowed from that candidate
    size_t distance;
} Suggestion;

// Start from `(Suggestion){.word = word}`. The result does not depend on the order of the offers.
void suggestion_offer(Suggestion *suggestion, Slice candidate);
