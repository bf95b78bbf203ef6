/* VK_EXT_shader_module_identifier. An identifier is a hash of the code. The driver's cache is a
 * folder with a file for each module that has been created, so it outlasts the process. */
#include "stage.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceFeatures2)                                                            \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(CreateShaderModule)                                                                    \
    REPLACE(GetShaderModuleIdentifierEXT)                                                          \
    REPLACE(GetShaderModuleCreateInfoIdentifierEXT)                                                \
    REPLACE(CreateComputePipelines)                                                                \
    REPLACE(CreateGraphicsPipelines)                                                               \
    CALL(DestroyShaderModule)
DEFINE_STAGE(discrete_module_identifiers_stage, HAS(MODULE_IDENTIFIERS), COMMANDS);

enum { ALGORITHM_BYTE = 0x1d };

static Table hashes;

static void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *out) {
    next.GetPhysicalDeviceFeatures2(physical, out);
    VkPhysicalDeviceShaderModuleIdentifierFeaturesEXT *features =
        find_in_chain(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MODULE_IDENTIFIER_FEATURES_EXT);
    if (features) {
        features->shaderModuleIdentifier = VK_TRUE;
    }
}

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    VkPhysicalDeviceShaderModuleIdentifierPropertiesEXT *properties = find_in_chain(
        out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MODULE_IDENTIFIER_PROPERTIES_EXT);
    if (properties) {
        memset(properties->shaderModuleIdentifierAlgorithmUUID, ALGORITHM_BYTE, VK_UUID_SIZE);
    }
}

/* FNV-1a, by words. */
static uint64_t hash_of(const VkShaderModuleCreateInfo *info) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < info->codeSize / 4; i++) {
        hash = (hash ^ info->pCode[i]) * 0x100000001b3;
    }
    return hash;
}

static FILE *open_cached(uint64_t hash, const char *mode) {
    if (!settings.shader_cache) {
        return NULL;
    }
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%016" PRIx64 ".spv", settings.shader_cache, hash);
    return fopen(path, mode);
}

static VkResult CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkShaderModule *module) {
    VkResult result = next.CreateShaderModule(device, info, allocator, module);
    if (result == VK_SUCCESS) {
        uint64_t hash = hash_of(info);
        table_put(&hashes, *module, &hash, sizeof hash);
        FILE *file = open_cached(hash, "wx");
        if (file) {
            fwrite(info->pCode, 1, info->codeSize, file);
            fclose(file);
        }
    }
    return result;
}

static void identify(uint64_t hash, VkShaderModuleIdentifierEXT *out) {
    out->identifierSize = sizeof hash;
    memcpy(out->identifier, &hash, sizeof hash);
}

static void GetShaderModuleIdentifierEXT(VkDevice device, VkShaderModule module,
                                         VkShaderModuleIdentifierEXT *out) {
    (void)device;
    identify(*(const uint64_t *)table_get(&hashes, module), out);
}

static void GetShaderModuleCreateInfoIdentifierEXT(VkDevice device,
                                                   const VkShaderModuleCreateInfo *info,
                                                   VkShaderModuleIdentifierEXT *out) {
    (void)device;
    identify(hash_of(info), out);
}

static const VkPipelineShaderStageModuleIdentifierCreateInfoEXT *
identifier_in(const VkPipelineShaderStageCreateInfo *stage) {
    const VkPipelineShaderStageModuleIdentifierCreateInfoEXT *named = find_in_chain(
        stage, VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_MODULE_IDENTIFIER_CREATE_INFO_EXT);
    return named && named->identifierSize ? named : NULL;
}

/* Null if the cache lacks it. */
static VkShaderModule load_module(VkDevice device, uint64_t hash) {
    FILE *file = open_cached(hash, "r");
    if (!file) {
        return VK_NULL_HANDLE;
    }
    fseek(file, 0, SEEK_END);
    VkShaderModuleCreateInfo info = {STYPE(SHADER_MODULE_CREATE_INFO), .codeSize = ftell(file)};
    uint32_t *code = malloc(info.codeSize);
    info.pCode = code;
    rewind(file);
    VkShaderModule module = VK_NULL_HANDLE;
    if (fread(code, 1, info.codeSize, file) == info.codeSize && hash_of(&info) == hash) {
        next.CreateShaderModule(device, &info, NULL, &module);
    }
    fclose(file);
    free(code);
    return module;
}

/* Copies of a pipeline's stages, with a module in place of each identifier. */
typedef struct {
    uint32_t count;
    const VkPipelineShaderStageCreateInfo *asked;
    VkPipelineShaderStageCreateInfo *used;
    bool from_cache, complete;
} Stages;

static Stages load_stages(VkDevice device, VkPipelineCreateFlags flags, uint32_t count,
                          const VkPipelineShaderStageCreateInfo *asked) {
    Stages stages = {count, asked, duplicate(asked, count * sizeof *asked), false, true};
    for (uint32_t i = 0; i < count; i++) {
        const VkPipelineShaderStageModuleIdentifierCreateInfoEXT *named = identifier_in(&asked[i]);
        if (named) {
            REQUIRE(flags & VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT,
                    "a pipeline from identifiers must be allowed to fail");
            uint64_t hash = 0;
            if (named->identifierSize == sizeof hash) {
                memcpy(&hash, named->pIdentifier, sizeof hash);
            }
            stages.used[i].pNext = NULL;
            stages.used[i].module = load_module(device, hash);
            stages.from_cache = true;
            stages.complete &= stages.used[i].module != VK_NULL_HANDLE;
        }
    }
    return stages;
}

/* Lavapipe has no cache, and would give up on a pipeline that may not be compiled. */
static VkPipelineCreateFlags flags_for(const Stages *stages, VkPipelineCreateFlags flags) {
    const VkPipelineCreateFlags may_fail = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT;
    return stages->from_cache ? flags & ~may_fail : flags;
}

static void unload_stages(VkDevice device, Stages *stages) {
    for (uint32_t i = 0; i < stages->count; i++) {
        if (identifier_in(&stages->asked[i])) {
            next.DestroyShaderModule(device, stages->used[i].module, NULL);
        }
    }
    free(stages->used);
}

static VkResult worse(VkResult so_far, VkResult result) {
    return so_far < 0 || result == VK_SUCCESS ? so_far : result;
}

static VkResult CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                       const VkComputePipelineCreateInfo *infos,
                                       const VkAllocationCallbacks *allocator, VkPipeline *out) {
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        VkComputePipelineCreateInfo used = infos[i];
        Stages stages = load_stages(device, used.flags, 1, &infos[i].stage);
        used.stage = stages.used[0];
        used.flags = flags_for(&stages, used.flags);
        out[i] = VK_NULL_HANDLE;
        VkResult made = VK_PIPELINE_COMPILE_REQUIRED;
        if (stages.complete) {
            made = next.CreateComputePipelines(device, cache, 1, &used, allocator, &out[i]);
        }
        result = worse(result, made);
        unload_stages(device, &stages);
    }
    return result;
}

static VkResult CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                        const VkGraphicsPipelineCreateInfo *infos,
                                        const VkAllocationCallbacks *allocator, VkPipeline *out) {
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        VkGraphicsPipelineCreateInfo used = infos[i];
        /* The stages of a library without shaders may be any pointer. */
        uint32_t known = used.flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR ? 0 : used.stageCount;
        Stages stages = load_stages(device, used.flags, known, used.pStages);
        used.pStages = stages.from_cache ? stages.used : used.pStages;
        used.flags = flags_for(&stages, used.flags);
        out[i] = VK_NULL_HANDLE;
        VkResult made = VK_PIPELINE_COMPILE_REQUIRED;
        if (stages.complete) {
            made = next.CreateGraphicsPipelines(device, cache, 1, &used, allocator, &out[i]);
        }
        result = worse(result, made);
        unload_stages(device, &stages);
    }
    return result;
}
