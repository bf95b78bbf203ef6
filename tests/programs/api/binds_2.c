/* The "2" forms of binds and pushes, from VK_KHR_maintenance5 and VK_KHR_maintenance6. */
#include "board.h"
#include "newer_calls.h"

#include "shaders/texels.vert.h"

static void run_ramp(VkCommandBuffer cmd, const Ramp *ramp) {
    dispatch_ramp(cmd, ramp, VK_NULL_HANDLE);
    run(cmd);
    expect_ramp_output(ramp);
}

static void bind_set(void) {
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkDescriptorSet set = make_ramp_set(&ramp);
    VkBindDescriptorSetsInfoKHR info = {
        STYPE(BIND_DESCRIPTOR_SETS_INFO_KHR),
        .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        .layout = ramp.kernel.layout,
        .descriptorSetCount = 1,
        .pDescriptorSets = &set,
    };
    VkCommandBuffer cmd = begin_commands();
    PROC(vkCmdBindDescriptorSets2KHR)(cmd, &info);
    run_ramp(cmd, &ramp);
}

static void push_writes(VkDescriptorSetLayout set_layout) {
    Ramp ramp = make_ramp(set_layout);
    VkWriteDescriptorSet writes[2];
    describe_ramp_writes(&ramp, VK_NULL_HANDLE, writes);
    VkPushDescriptorSetInfoKHR info = {
        STYPE(PUSH_DESCRIPTOR_SET_INFO_KHR),
        .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        .layout = ramp.kernel.layout,
        .descriptorWriteCount = COUNT(writes),
        .pDescriptorWrites = writes,
    };
    VkCommandBuffer cmd = begin_commands();
    PROC(vkCmdPushDescriptorSet2KHR)(cmd, &info);
    run_ramp(cmd, &ramp);
}

static void push_template(VkDescriptorSetLayout set_layout) {
    Ramp ramp = make_ramp(set_layout);
    VkPushDescriptorSetWithTemplateInfoKHR info = {
        STYPE(PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO_KHR),
        .descriptorUpdateTemplate =
            make_ramp_template(&ramp, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR),
        .layout = ramp.kernel.layout,
        .pData = ramp.buffers,
    };
    VkCommandBuffer cmd = begin_commands();
    PROC(vkCmdPushDescriptorSetWithTemplate2KHR)(cmd, &info);
    run_ramp(cmd, &ramp);
}

/* Lights the texels that the middle of an index buffer names, in red with green pushed over it. */
static void draw_points(void) {
    const uint16_t order[] = {0, 1, 4, 5, 6, 7, 10, 11};
    Buffer indices =
        buffer_holding("indices", VK_BUFFER_USAGE_INDEX_BUFFER_BIT, order, sizeof order);
    Board board;
    open_board(&board, PLAIN);
    board.graphics.stages[0].module = SHADER(texels_vert);
    board.graphics.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    begin_board(&board, NULL, 0);
    VkPushConstantsInfoKHR green = {
        STYPE(PUSH_CONSTANTS_INFO_KHR),
        .layout = board.graphics.info.layout,
        .stageFlags = VK_SHADER_STAGE_ALL,
        .offset = sizeof(float),
        .size = sizeof(float),
        .pValues = &(float){1},
    };
    vkCmdSetScissor(board.cmd, 0, 1, &FULL_AREA);
    push_color(&board, RED);
    PROC(vkCmdPushConstants2KHR)(board.cmd, &green);
    PROC(vkCmdBindIndexBuffer2KHR)(board.cmd, indices.handle, 4, 8, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(board.cmd, 4, 1, 0, 0, 0);
    should_be(&board, (VkRect2D){{4, 0}, {4, 1}}, RED | GREEN);
    finish_board(&board);

    VkRenderingAreaInfoKHR area = {STYPE(RENDERING_AREA_INFO_KHR), NULL, 0, 1,
                                   &board.color.spec.format};
    VkExtent2D granularity = {0};
    PROC(vkGetRenderingAreaGranularityKHR)(gpu.device, &area, &granularity);
    EXPECT(granularity.width > 0 && granularity.height > 0);
}

static void binds_2(void) {
    OneFeature fifth = {STYPE(PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR), NULL, VK_TRUE};
    OneFeature sixth = {STYPE(PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES_KHR), &fifth, VK_TRUE};
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_KHR_maintenance5", "VK_KHR_maintenance6", "VK_KHR_push_descriptor"},
        .chain = &sixth,
    });
    VkDescriptorSetLayout pushed =
        make_ramp_set_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
    bind_set();
    push_writes(pushed);
    push_template(pushed);
    draw_points();
}

const Case bind_2_cases[] = {
    {"binds-2", binds_2},
    {0},
};
