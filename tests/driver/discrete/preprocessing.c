/* The discrete GPU's generated commands need a larger preprocess buffer, in device-local memory. */
#include "addresses.h"
#include "discrete.h"
#include "host_steps.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetGeneratedCommandsMemoryRequirementsEXT)                                             \
    REPLACE(CmdPreprocessGeneratedCommandsEXT)                                                     \
    REPLACE(CmdExecuteGeneratedCommandsEXT)
DEFINE_STAGE(discrete_preprocessing_stage, settings.discrete, COMMANDS);

enum { EXTRA_SIZE = 4096 };

static void
GetGeneratedCommandsMemoryRequirementsEXT(VkDevice device,
                                          const VkGeneratedCommandsMemoryRequirementsInfoEXT *info,
                                          VkMemoryRequirements2 *out) {
    next.GetGeneratedCommandsMemoryRequirementsEXT(device, info, out);
    out->memoryRequirements = (VkMemoryRequirements){
        .size = align_up(2 * out->memoryRequirements.size, OFFSET_ALIGNMENT) + EXTRA_SIZE,
        .alignment = OFFSET_ALIGNMENT,
        .memoryTypeBits = 1 << TYPE_DEVICE_LOCAL,
    };
}

static void check_buffer(VkCommandBuffer cmd, const VkGeneratedCommandsInfoEXT *info) {
    VkGeneratedCommandsMemoryRequirementsInfoEXT query = {
        STYPE(GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT),
        .pNext = info->pNext,
        .indirectExecutionSet = info->indirectExecutionSet,
        .indirectCommandsLayout = info->indirectCommandsLayout,
        .maxSequenceCount = info->maxSequenceCount,
        .maxDrawCount = info->maxDrawCount,
    };
    VkMemoryRequirements2 needs = {STYPE(MEMORY_REQUIREMENTS_2)};
    GetGeneratedCommandsMemoryRequirementsEXT(device_of(cmd), &query, &needs);
    VkDeviceSize room = room_at(info->preprocessAddress);
    room = info->preprocessSize < room ? info->preprocessSize : room;
    REQUIRE(needs.memoryRequirements.size <= room,
            "generated commands need %" PRIu64 " bytes to preprocess, and have %" PRIu64,
            needs.memoryRequirements.size, room);
    REQUIRE(info->preprocessAddress % OFFSET_ALIGNMENT == 0,
            "the preprocess address is not a multiple of %d", OFFSET_ALIGNMENT);
}

static void CmdPreprocessGeneratedCommandsEXT(VkCommandBuffer cmd,
                                              const VkGeneratedCommandsInfoEXT *info,
                                              VkCommandBuffer state) {
    check_buffer(cmd, info);
    next.CmdPreprocessGeneratedCommandsEXT(cmd, info, state);
}

static void CmdExecuteGeneratedCommandsEXT(VkCommandBuffer cmd, VkBool32 preprocessed,
                                           const VkGeneratedCommandsInfoEXT *info) {
    check_buffer(cmd, info);
    next.CmdExecuteGeneratedCommandsEXT(cmd, preprocessed, info);
}
