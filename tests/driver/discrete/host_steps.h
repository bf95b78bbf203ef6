/* Host functions that run in the middle of a command buffer, and so see memory as its commands do.
 * Only for lavapipe, whose device address of a byte is its host address. */
#pragma once

#include "stage.h"

enum { ARGUMENT_ROOM = 256 };

static inline void *at_address(VkDeviceAddress address) {
    return (void *)(uintptr_t)address;
}

VkDevice device_of(VkCommandBuffer cmd);
/* Zeroed memory, or a copy of `data` if that is not null. It lasts as long as the recording. */
void *keep(VkCommandBuffer cmd, const void *data, size_t size);
/* `run(data)` comes after all earlier commands, and before all later ones. */
void record_step(VkCommandBuffer cmd, void (*run)(void *), void *data);
/* ARGUMENT_ROOM bytes of a real buffer, in which a step can leave the next command's arguments. */
VkDeviceAddress argument_room(VkCommandBuffer cmd);
