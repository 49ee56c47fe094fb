#include "daemon/files/sources.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "base/map.h"

struct Lease {
    Hash key;
    Source *source;
    atomic_uint holders; // the cache is one, while it keeps this
    TAILQ_ENTRY(Lease) by_age;
};

struct Sources {
    pthread_mutex_t lock;
    Map by_key;
    TAILQ_HEAD(, Lease) by_age; // the least recently used first
    size_t size, capacity;
};

Sources *sources_new(size_t capacity) {
    Sources *sources = memory_new(sizeof *sources);
    pthread_mutex_init(&sources->lock, NULL);
    TAILQ_INIT(&sources->by_age);
    sources->capacity = capacity;
    return sources;
}

void lease_release(Lease *lease) {
    if (--lease->holders == 0) {
        source_free(lease->source);
        free(lease);
    }
}

static void evict(Sources *sources, Hash key) {
    Lease *lease = map_remove(&sources->by_key, SLICE_OVER(key));
    if (!lease)
        return;
    TAILQ_REMOVE(&sources->by_age, lease, by_age);
    sources->size -= source_footprint(lease->source);
    lease_release(lease);
}

void sources_free(Sources *sources) {
    map_each (Lease, lease, &sources->by_key)
        lease_release(lease);
    map_free(&sources->by_key);
    pthread_mutex_destroy(&sources->lock);
    free(sources);
}

Hash sources_key(Hash contents, const Language *language) {
    return hash_extend(hash_extend(contents, SLICE_OVER(language->dialect)),
                       SLICE_OVER(language->limits));
}

Lease *sources_find(Sources *sources, Hash key) {
    pthread_mutex_lock(&sources->lock);
    Lease *lease = map_get(&sources->by_key, SLICE_OVER(key));
    if (lease) {
        lease->holders++;
        TAILQ_REMOVE(&sources->by_age, lease, by_age);
        TAILQ_INSERT_TAIL(&sources->by_age, lease, by_age);
    }
    pthread_mutex_unlock(&sources->lock);
    return lease;
}

Lease *sources_add(Sources *sources, Hash key, Source *source) {
    Lease *lease = memory_new(sizeof *lease);
    *lease = (Lease){.key = key, .source = source, .holders = 1};
    if (hash_is_none(key))
        return lease;
    pthread_mutex_lock(&sources->lock);
    evict(sources, key);
    sources->size += source_footprint(source);
    while (sources->size > sources->capacity && sources->by_key.count)
        evict(sources, TAILQ_FIRST(&sources->by_age)->key);
    lease->holders++;
    map_put(&sources->by_key, SLICE_OVER(lease->key), lease);
    TAILQ_INSERT_TAIL(&sources->by_age, lease, by_age);
    pthread_mutex_unlock(&sources->lock);
    return lease;
}

void sources_forget(Sources *sources, Hash key) {
    if (hash_is_none(key))
        return;
    pthread_mutex_lock(&sources->lock);
    evict(sources, key);
    pthread_mutex_unlock(&sources->lock);
}

const Source *lease_source(const Lease *lease) {
    return lease->source;
}
