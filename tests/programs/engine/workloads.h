/* Each workload opens the device that it needs. */
#pragma once

void run_jobs(unsigned buffer_count, unsigned jobs, unsigned frames);
void run_frame(double scale);
void run_deferred(void);
void run_multisampled(void);
