/* Dispatches, on one device and on two. */
#include "harness/harness.h"

static void direct(void) {
    gpu_open(NULL);
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkCommandBuffer cmd = begin_commands();
    dispatch_ramp(cmd, &ramp, make_ramp_set(&ramp));
    run(cmd);
    expect_ramp_output(&ramp);
}

static void indirect(void) {
    gpu_open(NULL);
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    const VkDispatchIndirectCommand groups = {RAMP_GROUPS, 1, 1};
    Buffer arguments =
        device_buffer("arguments", sizeof groups, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    VkCommandBuffer cmd = begin_commands();
    vkCmdUpdateBuffer(cmd, arguments.handle, 0, sizeof groups, &groups);
    barrier(cmd);
    bind_kernel(cmd, &ramp.kernel, make_ramp_set(&ramp));
    vkCmdDispatchIndirect(cmd, arguments.handle, 0);
    run(cmd);
    expect_ramp_output(&ramp);
}

/* The second device works and closes while the first has a command buffer open. */
static void two_devices(void) {
    gpu_open(NULL);
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkCommandBuffer first_commands = begin_commands();
    dispatch_ramp(first_commands, &ramp, make_ramp_set(&ramp));
    const Gpu first = gpu;

    gpu_open_device(NULL);
    Buffer buffer = device_buffer("second", 256, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0x22222222);
    run(cmd);
    expect_filled(&buffer, 0x22222222);
    gpu_close_device();

    gpu = first;
    run(first_commands);
    expect_ramp_output(&ramp);
}

const Case compute_cases[] = {
    {"compute", direct},
    {"compute-indirect", indirect},
    {"two-devices", two_devices},
    {0},
};
