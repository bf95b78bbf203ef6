/* Bytes that stand for the real driver's, and differ from one process to the next. */
#pragma once

#include <stddef.h>
#include <stdint.h>

void derive_bytes(void *to, size_t size, const void *from, size_t from_size);
