/* What the host does to mapped memory, on the main thread and on a second one. */
#pragma once

#include "plan.h"

void read_words(const Step *step);
void write_words(const Step *step);
void start_writing(const Step *step);
void finish_writing(void);
/* Of all that has been read so far. */
uint64_t current_digest(void);
