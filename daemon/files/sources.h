// Parsed files, shared by all threads and projects and keyed by their contents, so that an include
// is parsed once however many scenarios use it. The least recently used go when it is full.
#pragma once

#include "base/hash.h"
#include "expander/source.h"

typedef struct Sources Sources;

// A hold on a source, which lives until it is released even if the cache drops it.
typedef struct Lease Lease;

Sources *sources_new(size_t capacity);
void sources_free(Sources *sources);

Hash sources_key(Hash contents, const Language *language);
// NULL when it is not there.
Lease *sources_find(Sources *sources, Hash key);
// Takes over `source`. With no key, it is leased but not kept.
Lease *sources_add(Sources *sources, Hash key, Source *source);
// Drops what is not likely to be asked for again.
void sources_forget(Sources *sources, Hash key);

const Source *lease_source(const Lease *lease);
void lease_release(Lease *lease);
