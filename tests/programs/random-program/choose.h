/* Random parts of a plan that are valid in the model's present state. */
#pragma once

#include "plan.h"

/* These add an allocation and its resources to the plan, and return its index. */
unsigned choose_allocation(MemoryKind memory);
unsigned add_two_images(void);
unsigned add_readback_buffer(void);
MemoryKind choose_memory(void);

/* Part of a resource that `fits`, often one that was written lately. False if none is found. */
bool choose_region(Region *region, bool (*fits)(unsigned resource));
void remember_written(Region region);
/* Usually unique, but now and then one of a few that come up again and again. */
uint32_t choose_value(void);
/* False if none is found. */
bool choose_command(Command *command);
