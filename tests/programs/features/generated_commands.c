/* Each round executes generated commands three times: pipelines, draws and shader objects. */
#include "cases.h"
#include "generated_dispatches.h"
#include "generated_draws.h"

static void open_device(void) {
    VkPhysicalDeviceShaderObjectFeaturesEXT objects = {
        STYPE(PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT),
        .shaderObject = VK_TRUE,
    };
    VkPhysicalDeviceMaintenance5Features maintenance5 = {
        STYPE(PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES),
        .pNext = &objects,
        .maintenance5 = VK_TRUE,
    };
    VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT),
        .pNext = &maintenance5,
        .deviceGeneratedCommands = VK_TRUE,
    };
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_device_generated_commands", "VK_KHR_maintenance5",
                       "VK_EXT_shader_object"},
        .v12.bufferDeviceAddress = VK_TRUE,
        .chain = &features,
    });
    VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT properties = {
        STYPE(PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_PROPERTIES_EXT),
    };
    get_properties(&properties);
    VkShaderStageFlags bindable = properties.supportedIndirectCommandsShaderStagesPipelineBinding &
                                  properties.supportedIndirectCommandsShaderStagesShaderBinding;
    if (!(bindable & VK_SHADER_STAGE_COMPUTE_BIT) ||
        properties.maxIndirectShaderObjectCount < KERNELS) {
        skip("execution sets of compute pipelines and shader objects");
    }
}

void generated_commands(void) {
    open_device();
    Dispatches pipelines, objects;
    Draws draws;
    open_dispatches(&pipelines, false);
    open_dispatches(&objects, true);
    open_draws(&draws);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        VkCommandBuffer cmd = begin_commands();
        record_dispatches(cmd, &pipelines, round);
        record_draws(cmd, &draws, round);
        record_dispatches(cmd, &objects, round);
        run(cmd);
        expect_dispatches(&pipelines, round);
        expect_draws(&draws, round);
        expect_dispatches(&objects, round);
    }
    close_generator(&draws.generator);
    close_dispatches(&objects);
    close_dispatches(&pipelines);
}
