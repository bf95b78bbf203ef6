/* The ways to get a buffer to a shader. */
#include "harness/harness.h"

#include "shaders/ramp.comp.h"
#include "shaders/texel_buffers.comp.h"

static void run_ramp(const Ramp *ramp, VkDescriptorSet set) {
    VkCommandBuffer cmd = begin_commands();
    dispatch_ramp(cmd, ramp, set);
    run(cmd);
    expect_ramp_output(ramp);
}

static void templates(void) {
    gpu_open(NULL);
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkDescriptorUpdateTemplate template =
        make_ramp_template(&ramp, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET);
    VkDescriptorSet set = make_set(ramp.kernel.set_layout);
    vkUpdateDescriptorSetWithTemplate(gpu.device, set, template, ramp.buffers);
    run_ramp(&ramp, set);
}

static void copies(void) {
    gpu_open(NULL);
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkDescriptorSet from = make_ramp_set(&ramp);
    VkDescriptorSet to = make_set(ramp.kernel.set_layout);
    for (uint32_t i = 0; i < 2; i++) {
        VkCopyDescriptorSet copy = {STYPE(COPY_DESCRIPTOR_SET), NULL, from, i, 0, to, i, 0, 1};
        vkUpdateDescriptorSets(gpu.device, 0, NULL, 1, &copy);
    }
    run_ramp(&ramp, to);
}

/* The second push replaces one descriptor and keeps the other. */
static void pushed(void) {
    gpu_open(&(Needs){.extensions = {"VK_KHR_push_descriptor"}});
    Ramp ramp =
        make_ramp(make_ramp_set_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR));
    Buffer other = device_buffer("other", ramp.output.size, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    VkWriteDescriptorSet writes[2];
    describe_ramp_writes(&ramp, VK_NULL_HANDLE, writes);
    const VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;
    VkCommandBuffer cmd = begin_commands();
    PROC(vkCmdPushDescriptorSetKHR)(cmd, compute, ramp.kernel.layout, 0, 2, writes);
    dispatch_ramp(cmd, &ramp, VK_NULL_HANDLE);
    ramp.buffers[1].buffer = other.handle;
    PROC(vkCmdPushDescriptorSetKHR)(cmd, compute, ramp.kernel.layout, 0, 1, &writes[1]);
    dispatch_ramp(cmd, &ramp, VK_NULL_HANDLE);
    run(cmd);
    expect_ramp_output(&ramp);
    expect_ramp("other", read_buffer(&other), other.size / 4, RAMP_START);
}

static void inline_block(void) {
    gpu_open(&(Needs){.v13.inlineUniformBlock = VK_TRUE});
    const uint32_t block[4] = {RAMP_START};
    VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, INLINE_UNIFORM_BLOCK),
        BINDING(1, STORAGE_BUFFER),
    };
    bindings[0].descriptorCount = sizeof block;
    Ramp ramp = make_ramp(make_set_layout(0, 2, bindings));
    VkDescriptorPoolInlineUniformBlockCreateInfo blocks = {
        STYPE(DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO),
        .maxInlineUniformBlockBindings = 1,
    };
    const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, sizeof block},
        {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1},
    };
    VkDescriptorPoolCreateInfo pool = {STYPE(DESCRIPTOR_POOL_CREATE_INFO), &blocks, 0, 1, 2, sizes};
    VkDescriptorSet set = make_set_in(&pool, ramp.kernel.set_layout);

    VkWriteDescriptorSetInlineUniformBlock data = {
        STYPE(WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK),
        .dataSize = sizeof block,
        .pData = block,
    };
    VkWriteDescriptorSet write = descriptor_write(set, 0, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK);
    write.pNext = &data;
    write.descriptorCount = sizeof block;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    write_buffer(set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, ramp.buffers[1]);
    run_ramp(&ramp, set);
}

/* Several dispatches, whose inputs and outputs lie as close together as the device allows. */
static void tight_offsets(bool dynamic) {
    enum { JOBS = 5, RANGE = RAMP_GROUP_WORDS * 4 };
    gpu_open(NULL);
    const VkPhysicalDeviceLimits *limits = &gpu.properties.limits;
    const uint32_t input_step = align_up(RANGE, limits->minUniformBufferOffsetAlignment);
    const uint32_t output_step = align_up(RANGE, limits->minStorageBufferOffsetAlignment);
    Buffer input = host_buffer("input", JOBS * input_step, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    Buffer output = device_buffer("output", JOBS * output_step, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    memset(input.data, 0, input.size);
    const VkDescriptorSetLayoutBinding bindings[] = {
        dynamic ? BINDING(0, UNIFORM_BUFFER_DYNAMIC) : BINDING(0, UNIFORM_BUFFER),
        dynamic ? BINDING(1, STORAGE_BUFFER_DYNAMIC) : BINDING(1, STORAGE_BUFFER),
    };
    Kernel kernel = make_kernel(SHADER(ramp_comp), make_set_layout(0, 2, bindings), NULL);

    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &output, 0, VK_WHOLE_SIZE, 0);
    bind_kernel(cmd, &kernel, VK_NULL_HANDLE);
    VkDescriptorSet set = VK_NULL_HANDLE;
    for (uint32_t job = 0; job < JOBS; job++) {
        const uint32_t offsets[] = {job * input_step, job * output_step};
        ((uint32_t *)input.data)[offsets[0] / 4] = 100 * (job + 1);
        if (job == 0 || !dynamic) {
            set = make_set(kernel.set_layout);
            write_buffer(set, 0, bindings[0].descriptorType,
                         (VkDescriptorBufferInfo){input.handle, offsets[0], RANGE});
            write_buffer(set, 1, bindings[1].descriptorType,
                         (VkDescriptorBufferInfo){output.handle, offsets[1], RANGE});
        }
        vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, kernel.layout, 0, 1, &set,
                                dynamic ? 2 : 0, offsets);
        barrier(cmd);
        vkCmdDispatch(cmd, 1, 1, 1);
    }
    run(cmd);
    const uint8_t *bytes = read_buffer(&output);
    for (uint32_t job = 0; job < JOBS; job++) {
        expect_ramp("output", bytes + job * output_step, RAMP_GROUP_WORDS, 100 * (job + 1));
    }
}

static void descriptor_offsets(void) {
    tight_offsets(false);
}

static void dynamic_offsets(void) {
    tight_offsets(true);
}

static void write_view(VkDescriptorSet set, VkDescriptorSetLayoutBinding binding,
                       const Buffer *buffer, VkDeviceSize offset) {
    VkBufferViewCreateInfo info = {
        STYPE(BUFFER_VIEW_CREATE_INFO),
        .buffer = buffer->handle,
        .format = VK_FORMAT_R32_UINT,
        .offset = offset,
        .range = VK_WHOLE_SIZE,
    };
    VkBufferView view;
    CHECK(vkCreateBufferView(gpu.device, &info, NULL, &view));
    OWN(view);
    VkWriteDescriptorSet write = descriptor_write(set, binding.binding, binding.descriptorType);
    write.pTexelBufferView = &view;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
}

/* Both views start at the smallest offset, other than zero, that the device allows. */
static void texel_buffers(void) {
    enum { WORDS = 16 };
    gpu_open(NULL);
    const VkDeviceSize offset = align_up(4, gpu.properties.limits.minTexelBufferOffsetAlignment);
    const VkDeviceSize size = offset + WORDS * 4;
    Buffer input = device_buffer("input", size, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
    Buffer output = device_buffer("output", size, VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT);
    const VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, UNIFORM_TEXEL_BUFFER),
        BINDING(1, STORAGE_TEXEL_BUFFER),
    };
    Kernel kernel = make_kernel(SHADER(texel_buffers_comp), make_set_layout(0, 2, bindings), NULL);
    VkDescriptorSet set = make_set(kernel.set_layout);
    write_view(set, bindings[0], &input, offset);
    write_view(set, bindings[1], &output, offset);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &input, offset, VK_WHOLE_SIZE, 41);
    fill(cmd, &output, 0, VK_WHOLE_SIZE, 0);
    barrier(cmd);
    bind_kernel(cmd, &kernel, set);
    vkCmdDispatch(cmd, WORDS, 1, 1);
    run(cmd);
    expect_words("output", read_buffer(&output), offset / 4, WORDS, 42);
}

const Case descriptor_cases[] = {
    {"descriptor-templates", templates},
    {"descriptor-copies", copies},
    {"push-descriptors", pushed},
    {"inline-block", inline_block},
    {"descriptor-offsets", descriptor_offsets},
    {"dynamic-offsets", dynamic_offsets},
    {"texel-buffers", texel_buffers},
    {0},
};
