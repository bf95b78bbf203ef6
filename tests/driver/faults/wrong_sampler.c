/* Gives a sampler another filter, address mode or level of detail. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL) REPLACE(CreateSampler)
DEFINE_STAGE(wrong_sampler_stage, settings.fault == FAULT_WRONG_SAMPLER, COMMANDS);

enum { WRONG_FILTER, WRONG_ADDRESS_MODE, WRONG_LOD, LOD_ERROR = 2 };

static VkFilter other_filter(VkFilter filter) {
    return filter == VK_FILTER_NEAREST ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
}

static VkSamplerAddressMode other_mode(VkSamplerAddressMode mode) {
    return mode == VK_SAMPLER_ADDRESS_MODE_REPEAT ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
                                                  : VK_SAMPLER_ADDRESS_MODE_REPEAT;
}

static void spoil(VkSamplerCreateInfo *info) {
    REQUIRE(settings.value <= WRONG_LOD, "wrong-sampler takes a TEST_DRIVER_VALUE of 0, 1 or 2");
    if (settings.value == WRONG_FILTER) {
        info->magFilter = other_filter(info->magFilter);
        info->minFilter = other_filter(info->minFilter);
        /* Some drivers ignore the filters of an anisotropic sampler. */
        info->anisotropyEnable = VK_FALSE;
    } else if (info->unnormalizedCoordinates) {
        /* It can neither repeat nor reach another mip. */
    } else if (settings.value == WRONG_ADDRESS_MODE) {
        info->addressModeU = other_mode(info->addressModeU);
        info->addressModeV = other_mode(info->addressModeV);
        info->addressModeW = other_mode(info->addressModeW);
    } else {
        info->mipLodBias += LOD_ERROR;
    }
}

static VkResult CreateSampler(VkDevice device, const VkSamplerCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkSampler *sampler) {
    VkSamplerCreateInfo used = *info;
    if (strikes(FAULT_WRONG_SAMPLER)) {
        spoil(&used);
    }
    return next.CreateSampler(device, &used, allocator, sampler);
}
