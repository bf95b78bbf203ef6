/* Creates layouts of generated commands, and preprocess buffers. */
#include "generator.h"

static void add_preprocess_buffer(VkGeneratedCommandsInfoEXT *info, const char *name) {
    VkGeneratedCommandsMemoryRequirementsInfoEXT query = {
        STYPE(GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT),
        .pNext = info->pNext,
        .indirectExecutionSet = info->indirectExecutionSet,
        .indirectCommandsLayout = info->indirectCommandsLayout,
        .maxSequenceCount = info->maxSequenceCount,
    };
    VkMemoryRequirements2 asked = {STYPE(MEMORY_REQUIREMENTS_2)};
    PROC(vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu.device, &query, &asked);
    info->preprocessSize = asked.memoryRequirements.size;
    if (info->preprocessSize == 0) {
        return;
    }
    VkBufferUsageFlags2CreateInfo usage = {
        STYPE(BUFFER_USAGE_FLAGS_2_CREATE_INFO),
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | ADDRESSED,
    };
    VkMemoryAllocateFlagsInfo addressable = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO),
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    VkDeviceSize alignment = asked.memoryRequirements.alignment;
    Buffer buffer = unbound_buffer(name, info->preprocessSize + alignment, 0, &usage);
    VkMemoryRequirements needs = buffer_requirements(&buffer);
    needs.memoryTypeBits &= asked.memoryRequirements.memoryTypeBits;
    bind_buffer(&buffer, allocate(needs, 0, &addressable), 0);
    info->preprocessAddress = align_up(address_of(&buffer), alignment);
}

void open_generator(Generator *generator, GeneratorSpec spec) {
    VkIndirectCommandsLayoutEXT layout;
    spec.layout.sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT;
    CHECK(PROC(vkCreateIndirectCommandsLayoutEXT)(gpu.device, &spec.layout, NULL, &layout));
    generator->pipeline = (VkGeneratedCommandsPipelineInfoEXT){
        STYPE(GENERATED_COMMANDS_PIPELINE_INFO_EXT),
        .pipeline = spec.pipeline,
    };
    generator->info = (VkGeneratedCommandsInfoEXT){
        STYPE(GENERATED_COMMANDS_INFO_EXT),
        .pNext = spec.set ? NULL : &generator->pipeline,
        .shaderStages = spec.layout.shaderStages,
        .indirectExecutionSet = spec.set,
        .indirectCommandsLayout = layout,
        .indirectAddress = address_of(spec.stream),
        .indirectAddressSize = SEQUENCES * spec.layout.indirectStride,
        .maxSequenceCount = SEQUENCES,
    };
    add_preprocess_buffer(&generator->info, spec.name);
}

void close_generator(Generator *generator) {
    const VkGeneratedCommandsInfoEXT *info = &generator->info;
    PROC(vkDestroyIndirectCommandsLayoutEXT)(gpu.device, info->indirectCommandsLayout, NULL);
    if (info->indirectExecutionSet) {
        PROC(vkDestroyIndirectExecutionSetEXT)(gpu.device, info->indirectExecutionSet, NULL);
    }
}

VkIndirectCommandsLayoutTokenEXT push_token(uint32_t offset) {
    static const VkIndirectCommandsPushConstantTokenEXT all = {
        {VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE},
    };
    return (VkIndirectCommandsLayoutTokenEXT){
        STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
        .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT,
        .data.pPushConstant = &all,
        .offset = offset,
    };
}
