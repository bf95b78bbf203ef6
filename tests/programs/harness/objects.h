/* Names and lifetimes of Vulkan objects. An owned object lives until DESTROY, or until its device
 * closes. All that the harness makes is owned. Any thread may call these. */
#pragma once

#include <vulkan/vulkan.h>

#define OBJECT_KINDS(X)                                                                            \
    X(Buffer, BUFFER, vkDestroyBuffer)                                                             \
    X(BufferView, BUFFER_VIEW, vkDestroyBufferView)                                                \
    X(CommandPool, COMMAND_POOL, vkDestroyCommandPool)                                             \
    X(DescriptorPool, DESCRIPTOR_POOL, vkDestroyDescriptorPool)                                    \
    X(DescriptorSetLayout, DESCRIPTOR_SET_LAYOUT, vkDestroyDescriptorSetLayout)                    \
    X(DescriptorUpdateTemplate, DESCRIPTOR_UPDATE_TEMPLATE, vkDestroyDescriptorUpdateTemplate)     \
    X(DeviceMemory, DEVICE_MEMORY, vkFreeMemory)                                                   \
    X(Event, EVENT, vkDestroyEvent)                                                                \
    X(Fence, FENCE, vkDestroyFence)                                                                \
    X(Framebuffer, FRAMEBUFFER, vkDestroyFramebuffer)                                              \
    X(Image, IMAGE, vkDestroyImage)                                                                \
    X(ImageView, IMAGE_VIEW, vkDestroyImageView)                                                   \
    X(Pipeline, PIPELINE, vkDestroyPipeline)                                                       \
    X(PipelineCache, PIPELINE_CACHE, vkDestroyPipelineCache)                                       \
    X(PipelineLayout, PIPELINE_LAYOUT, vkDestroyPipelineLayout)                                    \
    X(QueryPool, QUERY_POOL, vkDestroyQueryPool)                                                   \
    X(RenderPass, RENDER_PASS, vkDestroyRenderPass)                                                \
    X(Sampler, SAMPLER, vkDestroySampler)                                                          \
    X(Semaphore, SEMAPHORE, vkDestroySemaphore)                                                    \
    X(ShaderModule, SHADER_MODULE, vkDestroyShaderModule)

#define OBJECT_TYPE_ARM(Name, TYPE, destroy) , Vk##Name : VK_OBJECT_TYPE_##TYPE
#define OBJECT_TYPE(handle) _Generic((handle)OBJECT_KINDS(OBJECT_TYPE_ARM))

#define OWN(handle)                                                                                \
    ({ (__typeof__(handle))own_object(OBJECT_TYPE(handle), (uint64_t)(handle)); })
#define DESTROY(handle) destroy_object(OBJECT_TYPE(handle), (uint64_t)(handle))
#define NAME(handle, name) name_object(OBJECT_TYPE(handle), (uint64_t)(handle), (name))

uint64_t own_object(VkObjectType type, uint64_t handle);
void destroy_object(VkObjectType type, uint64_t handle);
void name_object(VkObjectType type, uint64_t handle, const char *name);
/* Destroys the current device's objects, the newest first. */
void destroy_owned_objects(void);
