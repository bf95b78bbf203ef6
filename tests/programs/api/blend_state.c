/* Dynamic blending and multisampling, from extensions. Each setting decides a colour. */
#include "board.h"

static void open_device(void) {
    VkPhysicalDeviceColorWriteEnableFeaturesEXT writes = {
        STYPE(PHYSICAL_DEVICE_COLOR_WRITE_ENABLE_FEATURES_EXT),
        .colorWriteEnable = VK_TRUE,
    };
    VkPhysicalDeviceExtendedDynamicState2FeaturesEXT second = {
        STYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT),
        .pNext = &writes,
        .extendedDynamicState2LogicOp = VK_TRUE,
    };
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT third = {
        STYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT),
        .pNext = &second,
        .extendedDynamicState3RasterizationSamples = VK_TRUE,
        .extendedDynamicState3SampleMask = VK_TRUE,
        .extendedDynamicState3AlphaToCoverageEnable = VK_TRUE,
        .extendedDynamicState3AlphaToOneEnable = VK_TRUE,
        .extendedDynamicState3LogicOpEnable = VK_TRUE,
        .extendedDynamicState3ColorBlendEnable = VK_TRUE,
        .extendedDynamicState3ColorBlendEquation = VK_TRUE,
        .extendedDynamicState3ColorWriteMask = VK_TRUE,
    };
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_color_write_enable", "VK_EXT_extended_dynamic_state2",
                       "VK_EXT_extended_dynamic_state3"},
        .features = {.logicOp = VK_TRUE, .alphaToOne = VK_TRUE},
        .chain = &third,
    });
}

static void blending(void) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,
        VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT,
        VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
        VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT,
        VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT,
        VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT,
        VK_DYNAMIC_STATE_LOGIC_OP_EXT,
    };
    const VkColorBlendEquationEXT subtract = {
        VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE,  VK_BLEND_OP_REVERSE_SUBTRACT,
        VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_ADD,
    };
    const VkBool32 on = VK_TRUE, off = VK_FALSE;
    Board board;
    open_board(&board, PLAIN);
    begin_board(&board, states, COUNT(states));
    VkCommandBuffer cmd = board.cmd;
    clear_box(cmd, FULL_AREA, color_of(WHITE));
    should_be(&board, FULL_AREA, WHITE);
    PROC(vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &off);
    PROC(vkCmdSetColorBlendEquationEXT)(cmd, 0, 1, &subtract);
    PROC(vkCmdSetColorWriteMaskEXT)(cmd, 0, 1, &(VkColorComponentFlags){0xf});
    PROC(vkCmdSetColorWriteEnableEXT)(cmd, 1, &on);
    PROC(vkCmdSetLogicOpEnableEXT)(cmd, VK_FALSE);
    PROC(vkCmdSetLogicOpEXT)(cmd, VK_LOGIC_OP_XOR);
    draw_tile(&board, RED, RED);
    PROC(vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &on);
    draw_tile(&board, RED, GREEN | BLUE);
    PROC(vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &off);
    PROC(vkCmdSetLogicOpEnableEXT)(cmd, VK_TRUE);
    draw_tile(&board, GREEN, WHITE ^ GREEN);
    PROC(vkCmdSetLogicOpEnableEXT)(cmd, VK_FALSE);
    PROC(vkCmdSetColorWriteMaskEXT)(cmd, 0, 1, &(VkColorComponentFlags){VK_COLOR_COMPONENT_B_BIT});
    draw_tile(&board, BLACK, RED | GREEN);
    PROC(vkCmdSetColorWriteEnableEXT)(cmd, 1, &off);
    draw_tile(&board, BLACK, WHITE);
    finish_board(&board);
}

/* Draws transparent red. The whole picture gets all of its samples or none, so that the resolve
 * is exact; lavapipe lets samples through beside a scissor, which rules out tiles. */
static void multisample(VkSampleMask mask, VkBool32 to_coverage, VkBool32 to_one,
                        uint32_t expected) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,
        VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT,
        VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
        VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT,
        VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT,
    };
    Board board;
    open_board(&board, WITH_FOUR_SAMPLES);
    begin_board(&board, states, COUNT(states));
    VkCommandBuffer cmd = board.cmd;
    PROC(vkCmdSetRasterizationSamplesEXT)(cmd, VK_SAMPLE_COUNT_4_BIT);
    PROC(vkCmdSetSampleMaskEXT)(cmd, VK_SAMPLE_COUNT_4_BIT, &mask);
    PROC(vkCmdSetAlphaToCoverageEnableEXT)(cmd, to_coverage);
    PROC(vkCmdSetAlphaToOneEnableEXT)(cmd, to_one);
    vkCmdSetScissor(cmd, 0, 1, &FULL_AREA);
    push_color(&board, RED & ~BLACK);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    should_be(&board, FULL_AREA, expected);
    finish_board(&board);
}

static void blend_state(void) {
    open_device();
    blending();
    multisample(0x0, VK_FALSE, VK_FALSE, BLACK);
    multisample(0xf, VK_TRUE, VK_FALSE, BLACK);
    multisample(0xf, VK_FALSE, VK_TRUE, RED);
}

const Case blend_state_cases[] = {
    {"blend-state", blend_state},
    {0},
};
