/* The device, and the recording, submission and presentation of batches. */
#pragma once

#include "plan.h"

void open_queue(void);
void close_queue(void);
void record_batch(const Batch *batch);
void submit_batch(const Step *step);
void open_gate(unsigned submission);
void wait_for(unsigned submission, WaitKind how);
