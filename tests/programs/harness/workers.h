/* Threads and time. */
#pragma once

enum { MAX_THREADS = 64 };

/* Calls `work` with 0 to count - 1, each on a thread of its own, and waits for all of them. */
void run_threads(unsigned count, void (*work)(unsigned index));
double seconds_now(void);
