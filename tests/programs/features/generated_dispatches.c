/* Sets up, records and checks generated dispatches. */
#include "generated_dispatches.h"

#include "features-shaders/store_multiple.comp.h"

enum { MOST_GROUPS = 4, WORDS = SEQUENCES * MOST_GROUPS };

typedef struct {
    uint32_t kernel;
    JobConstants constants;
    VkDispatchIndirectCommand groups;
} Sequence;

static uint32_t factor_of(uint32_t kernel) {
    return 3 + 2 * kernel;
}

static VkIndirectExecutionSetEXT make_execution_set(VkIndirectExecutionSetInfoTypeEXT type,
                                                    VkIndirectExecutionSetInfoEXT contents) {
    VkIndirectExecutionSetCreateInfoEXT info = {
        STYPE(INDIRECT_EXECUTION_SET_CREATE_INFO_EXT), NULL, type, contents,
    };
    VkIndirectExecutionSetEXT set;
    CHECK(PROC(vkCreateIndirectExecutionSetEXT)(gpu.device, &info, NULL, &set));
    return set;
}

static VkIndirectExecutionSetEXT make_pipeline_set(Dispatches *dispatches) {
    static const char *const names[KERNELS] = {"times-3", "times-5", "times-7"};
    VkShaderModule module = SHADER(store_multiple_comp);
    VkWriteIndirectExecutionSetPipelineEXT writes[KERNELS];
    for (uint32_t i = 0; i < KERNELS; i++) {
        dispatches->pipelines[i] =
            make_compute_pipeline(names[i], module, dispatches->layout,
                                  VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT, factor_of(i));
        writes[i] = (VkWriteIndirectExecutionSetPipelineEXT){
            STYPE(WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT), NULL, i, dispatches->pipelines[i],
        };
    }
    VkIndirectExecutionSetPipelineInfoEXT info = {
        STYPE(INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT), NULL, dispatches->pipelines[0], KERNELS,
    };
    VkIndirectExecutionSetEXT set =
        make_execution_set(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                           (VkIndirectExecutionSetInfoEXT){.pPipelineInfo = &info});
    PROC(vkUpdateIndirectExecutionSetPipelineEXT)(gpu.device, set, KERNELS - 1, writes + 1);
    return set;
}

static VkShaderEXT make_shader_object(const VkPushConstantRange *range, uint32_t factor) {
    VkSpecializationInfo specialization = specialize(&factor);
    VkShaderCreateInfoEXT info = {
        STYPE(SHADER_CREATE_INFO_EXT),
        .flags = VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT,
        .stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = sizeof store_multiple_comp,
        .pCode = store_multiple_comp,
        .pName = "main",
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = range,
        .pSpecializationInfo = &specialization,
    };
    VkShaderEXT shader;
    CHECK(PROC(vkCreateShadersEXT)(gpu.device, 1, &info, NULL, &shader));
    return shader;
}

static VkIndirectExecutionSetEXT make_shader_set(Dispatches *dispatches) {
    const VkPushConstantRange range = {VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE};
    VkWriteIndirectExecutionSetShaderEXT writes[KERNELS];
    for (uint32_t i = 0; i < KERNELS; i++) {
        dispatches->shaders[i] = make_shader_object(&range, factor_of(i));
        writes[i] = (VkWriteIndirectExecutionSetShaderEXT){
            STYPE(WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT), NULL, i, dispatches->shaders[i],
        };
    }
    VkIndirectExecutionSetShaderLayoutInfoEXT no_sets = {
        STYPE(INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT),
    };
    VkIndirectExecutionSetShaderInfoEXT info = {
        STYPE(INDIRECT_EXECUTION_SET_SHADER_INFO_EXT),
        .shaderCount = 1,
        .pInitialShaders = dispatches->shaders,
        .pSetLayoutInfos = &no_sets,
        .maxShaderCount = KERNELS,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    VkIndirectExecutionSetEXT set =
        make_execution_set(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
                           (VkIndirectExecutionSetInfoEXT){.pShaderInfo = &info});
    PROC(vkUpdateIndirectExecutionSetShaderEXT)(gpu.device, set, KERNELS - 1, writes + 1);
    return set;
}

void open_dispatches(Dispatches *dispatches, bool objects) {
#define NAMED(name) (objects ? "object-" name : "pipeline-" name)
    *dispatches = (Dispatches){objects, make_pipeline_layout(VK_NULL_HANDLE)};
    dispatches->stream = host_buffer(NAMED("stream"), SEQUENCES * sizeof(Sequence), STREAM);
    dispatches->output = device_buffer(NAMED("output"), WORDS * 4, ADDRESSED_STORAGE);
    dispatches->readback = host_buffer(NAMED("readback"), WORDS * 4, 0);
    const VkIndirectCommandsExecutionSetTokenEXT choice = {
        objects ? VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT
                : VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        VK_SHADER_STAGE_COMPUTE_BIT,
    };
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        {STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
         .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, .data.pExecutionSet = &choice,
         .offset = offsetof(Sequence, kernel)},
        push_token(offsetof(Sequence, constants)),
        {STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
         .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT,
         .offset = offsetof(Sequence, groups)},
    };
    GeneratorSpec spec = {
        .name = NAMED("preprocess"),
        .layout = {
            .flags = objects ? 0 : VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT,
            .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
            .indirectStride = sizeof(Sequence),
            .pipelineLayout = dispatches->layout,
            .tokenCount = COUNT(tokens),
            .pTokens = tokens,
        },
        .set = objects ? make_shader_set(dispatches) : make_pipeline_set(dispatches),
        .stream = &dispatches->stream,
    };
    open_generator(&dispatches->generator, spec);
#undef NAMED
}

static Sequence sequence_of(const Dispatches *dispatches, uint32_t round, uint32_t index) {
    Sequence sequence = {
        .kernel = (round + index + dispatches->objects) % KERNELS,
        .groups = {1 + (round + index) % MOST_GROUPS, 1, 1},
    };
    sequence.constants.amount = 1000 * (round + 1) + 10 * index;
    return sequence;
}

void record_dispatches(VkCommandBuffer cmd, const Dispatches *dispatches, uint32_t round) {
    const VkGeneratedCommandsInfoEXT *info = &dispatches->generator.info;
    const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
    for (uint32_t i = 0; i < SEQUENCES; i++) {
        Sequence sequence = sequence_of(dispatches, round, i);
        sequence.constants.address = address_of(&dispatches->output) + i * MOST_GROUPS * 4;
        ((Sequence *)dispatches->stream.data)[i] = sequence;
    }
    fill(cmd, &dispatches->output, 0, VK_WHOLE_SIZE, 0);
    if (dispatches->objects) {
        PROC(vkCmdBindShadersEXT)(cmd, 1, &stage, dispatches->shaders);
    } else {
        vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, dispatches->pipelines[0]);
        PROC(vkCmdPreprocessGeneratedCommandsEXT)(cmd, info, cmd);
    }
    barrier(cmd);
    PROC(vkCmdExecuteGeneratedCommandsEXT)(cmd, !dispatches->objects, info);
    copy_buffer(cmd, &dispatches->output, &dispatches->readback);
}

void expect_dispatches(const Dispatches *dispatches, uint32_t round) {
    uint32_t expected[WORDS] = {0};
    for (uint32_t i = 0; i < SEQUENCES; i++) {
        Sequence sequence = sequence_of(dispatches, round, i);
        for (uint32_t group = 0; group < sequence.groups.x; group++) {
            expected[i * MOST_GROUPS + group] =
                factor_of(sequence.kernel) * (sequence.constants.amount + group);
        }
    }
    expect_round(dispatches->output.name, round, dispatches->readback.data, expected, WORDS);
}

void close_dispatches(Dispatches *dispatches) {
    close_generator(&dispatches->generator);
    for (uint32_t i = 0; dispatches->objects && i < KERNELS; i++) {
        PROC(vkDestroyShaderEXT)(gpu.device, dispatches->shaders[i], NULL);
    }
}
