/* Shaders that a second run makes without their SPIR-V, from what the first left in a file in the
 * current folder. As Vulkan requires, each falls back to SPIR-V if the driver refuses. Prints
 * `from cache` or `from SPIR-V`. */
#include "harness/newer_vulkan.h"
#include "scenes.h"

#include "shaders/count_up.comp.h"

#include <stdalign.h>

static struct {
    alignas(16) uint8_t bytes[1 << 16];
    size_t size;
    const char *path;
} cache;

static bool load_cache(void) {
    FILE *file = fopen(cache.path, "r");
    if (file) {
        cache.size = fread(cache.bytes, 1, sizeof cache.bytes, file);
        fclose(file);
    }
    return cache.size > 0;
}

static void store_cache(void) {
    FILE *file = fopen(cache.path, "w");
    if (!file || fwrite(cache.bytes, 1, cache.size, file) != cache.size || fclose(file) != 0) {
        fail("cannot write %s", cache.path);
    }
}

typedef struct {
    Buffer output;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkCommandBuffer cmd;
} Count;

static Count begin_count(void) {
    Count count = {host_buffer("output", BYTES, STORAGE),
                   make_set_layout(0, 1, &BINDING(0, STORAGE_BUFFER))};
    count.layout = make_pipeline_layout(count.set_layout);
    count.cmd = begin_commands();
    return count;
}

static void finish_count(const Count *count, bool from_cache) {
    VkDescriptorSet set = make_set(count->set_layout);
    write_buffer(set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){count->output.handle, 0, VK_WHOLE_SIZE});
    JobConstants start = {{1}};
    VkCommandBuffer cmd = count->cmd;
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, count->layout, 0, 1, &set, 0,
                            NULL);
    vkCmdPushConstants(cmd, count->layout, VK_SHADER_STAGE_ALL, 0, sizeof start, &start);
    TAGGED(cmd, 1, vkCmdDispatch(cmd, WORDS / JOB_GROUP_WORDS, 1, 1));
    run(cmd);
    expect_ramp("output", count->output.data, WORDS, 1);
    puts(from_cache ? "from cache" : "from SPIR-V");
}

static VkResult make_shader_object(const Count *count, VkShaderCodeTypeEXT type, const void *code,
                                   size_t size, VkShaderEXT *shader) {
    VkShaderCreateInfoEXT info = {
        STYPE(SHADER_CREATE_INFO_EXT),
        .stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .codeType = type,
        .codeSize = size,
        .pCode = code,
        .pName = "main",
        .setLayoutCount = 1,
        .pSetLayouts = &count->set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE},
    };
    return PROC(vkCreateShadersEXT)(gpu.device, 1, &info, NULL, shader);
}

static void shader_binary(void) {
    cache.path = "binary.cache";
    VkPhysicalDeviceShaderObjectFeaturesEXT feature = {
        STYPE(PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT), NULL, VK_TRUE,
    };
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_shader_object"},
        .chain = &feature,
    });
    Count count = begin_count();
    VkShaderEXT shader;
    VkResult cached = VK_ERROR_INCOMPATIBLE_SHADER_BINARY_EXT;
    if (load_cache()) {
        cached = make_shader_object(&count, VK_SHADER_CODE_TYPE_BINARY_EXT, cache.bytes, cache.size,
                                    &shader);
        CHECK(cached);
    }
    if (cached != VK_SUCCESS) {
        CHECK(make_shader_object(&count, VK_SHADER_CODE_TYPE_SPIRV_EXT, count_up_comp,
                                 sizeof count_up_comp, &shader));
        cache.size = sizeof cache.bytes;
        CHECK(PROC(vkGetShaderBinaryDataEXT)(gpu.device, shader, &cache.size, cache.bytes));
        store_cache();
    }
    PROC(vkCmdBindShadersEXT)(count.cmd, 1, &(VkShaderStageFlagBits){VK_SHADER_STAGE_COMPUTE_BIT},
                              &shader);
    finish_count(&count, cached == VK_SUCCESS);
    PROC(vkDestroyShaderEXT)(gpu.device, shader, NULL);
}

/* Null if the driver would have to compile it. With no module, it uses the cached identifier. */
static VkPipeline make_pipeline(const Count *count, VkShaderModule module) {
    VkPipelineShaderStageModuleIdentifierCreateInfoEXT identifier = {
        STYPE(PIPELINE_SHADER_STAGE_MODULE_IDENTIFIER_CREATE_INFO_EXT),
        .identifierSize = cache.size,
        .pIdentifier = cache.bytes,
    };
    VkComputePipelineCreateInfo info = {
        STYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .stage = shader_stage(VK_SHADER_STAGE_COMPUTE_BIT, module),
        .layout = count->layout,
    };
    if (!module) {
        info.flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT;
        info.stage.pNext = &identifier;
    }
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline ? OWN(pipeline) : VK_NULL_HANDLE;
}

static void store_identifier(VkShaderModule module) {
    VkShaderModuleIdentifierEXT identifier = {STYPE(SHADER_MODULE_IDENTIFIER_EXT)};
    PROC(vkGetShaderModuleIdentifierEXT)(gpu.device, module, &identifier);
    cache.size = identifier.identifierSize;
    memcpy(cache.bytes, identifier.identifier, cache.size);
    store_cache();
}

static void module_identifier(void) {
    cache.path = "identifier.cache";
    VkPhysicalDeviceShaderModuleIdentifierFeaturesEXT feature = {
        STYPE(PHYSICAL_DEVICE_SHADER_MODULE_IDENTIFIER_FEATURES_EXT), NULL, VK_TRUE,
    };
    gpu_open_instance(NULL);
    bool offered = has_extension(VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME);
    Needs needs = {
        .extensions = {VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME},
        .v13.pipelineCreationCacheControl = VK_TRUE,
        .chain = &feature,
    };
    gpu_open_device(offered ? &needs : NULL);
    Count count = begin_count();
    VkPipeline cached = offered && load_cache() ? make_pipeline(&count, NULL) : VK_NULL_HANDLE;
    VkPipeline pipeline = cached;
    if (!cached) {
        VkShaderModule module = SHADER(count_up_comp);
        pipeline = make_pipeline(&count, module);
        if (offered) {
            store_identifier(module);
        }
    }
    vkCmdBindPipeline(count.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    finish_count(&count, cached);
}

const Case cached_shader_cases[] = {
    {"shader-binary", shader_binary},
    {"module-identifier", module_identifier},
    {0},
};
