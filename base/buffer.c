#include "base/buffer.h"

#include <stdint.h>
#include <stdio.h>

bool buffer_try_reserve(Buffer *buffer, size_t more) {
    if (buffer->data && more <= buffer->capacity - buffer->size)
        return true;
    if (more > SIZE_MAX / 4)
        return false;
    size_t needed = buffer->size + more, doubled = buffer->capacity ? 2 * buffer->capacity : 64;
    size_t capacity = needed > doubled ? needed : doubled;
    char *data = realloc(buffer->data, capacity);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_reserve(Buffer *buffer, size_t more) {
    MEMORY_INSIST(buffer_try_reserve(buffer, more));
}

void buffer_vformat(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    buffer_reserve(buffer, 1);
    size_t room = buffer->capacity - buffer->size;
    int printed = vsnprintf(buffer->data + buffer->size, room, format, arguments);
    size_t size = printed < 0 ? 0 : (size_t)printed;
    if (size >= room) {
        buffer_reserve(buffer, size + 1);
        vsnprintf(buffer->data + buffer->size, size + 1, format, again);
    }
    va_end(again);
    buffer->size += size;
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(buffer, format, arguments);
    va_end(arguments);
}

void buffer_consume(Buffer *buffer, size_t count) {
    buffer->size -= count;
    if (count && buffer->size)
        memmove(buffer->data, buffer->data + count, buffer->size);
}

char *buffer_string(Buffer *buffer) {
    buffer_reserve(buffer, 1);
    buffer->data[buffer->size] = '\0';
    return buffer->data;
}

char *buffer_take(Buffer *buffer) {
    char *string = buffer_string(buffer);
    *buffer = (Buffer){0};
    return string;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
