/* The driver is a stack of stages over the real one. Each stage is one file, which replaces a few
 * commands and reaches the stages below through its own `next` table. A stage that the environment
 * does not ask for is left out of the stack. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#include "newer_vulkan.h"
#include "settings.h"
#include "table.h"

#define EXPORT __attribute__((visibility("default")))
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define STYPE(name) .sType = VK_STRUCTURE_TYPE_##name

typedef struct {
    const char *name;
    PFN_vkVoidFunction replacement; /* null if the stage only calls the command */
    void *next;                     /* the member of `next` that receives the command below */
} Hook;

typedef struct {
    bool (*wanted)(void);
    const Hook *hooks;
    size_t hook_count;
} Stage;

#define STAGE_NOTHING(name)
#define STAGE_MEMBER(name) PFN_vk##name name;
#define STAGE_PROTOTYPE(name) static __typeof__(vk##name) name;
#define STAGE_REPLACED(name) {"vk" #name, (PFN_vkVoidFunction)name, &next.name},
#define STAGE_CALLED(name) {"vk" #name, NULL, &next.name},

/* COMMANDS(REPLACE, CALL) lists the commands without their "vk". The file then defines a static
 * function of that name for each one that it replaces. */
#define DEFINE_STAGE(stage, condition, COMMANDS)                                                   \
    static struct {                                                                                \
        COMMANDS(STAGE_MEMBER, STAGE_MEMBER)                                                       \
    } next;                                                                                        \
    COMMANDS(STAGE_PROTOTYPE, STAGE_NOTHING)                                                       \
    static const Hook hooks[] = {COMMANDS(STAGE_REPLACED, STAGE_CALLED)};                          \
    static bool wanted(void) {                                                                     \
        return condition;                                                                          \
    }                                                                                              \
    const Stage stage = {wanted, hooks, COUNT(hooks)}

static inline void *find_in_chain(const void *chain, VkStructureType type) {
    const VkBaseInStructure *link = chain;
    while (link && link->sType != type) {
        link = link->pNext;
    }
    return (void *)link;
}

static inline VkDeviceSize align_up(VkDeviceSize value, VkDeviceSize alignment) {
    return (value + alignment - 1) / alignment * alignment;
}

static inline void *duplicate(const void *data, size_t size) {
    void *copy = malloc(size);
    return size ? memcpy(copy, data, size) : copy;
}
