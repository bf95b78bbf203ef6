/* Leaves out draws or dispatches. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CmdDraw)                                                                               \
    REPLACE(CmdDrawIndexed)                                                                        \
    REPLACE(CmdDrawIndirect)                                                                       \
    REPLACE(CmdDrawIndexedIndirect)                                                                \
    REPLACE(CmdDrawIndirectCount)                                                                  \
    REPLACE(CmdDrawIndexedIndirectCount)                                                           \
    REPLACE(CmdDrawIndirectByteCountEXT)                                                           \
    REPLACE(CmdDrawMultiEXT)                                                                       \
    REPLACE(CmdDrawMultiIndexedEXT)                                                                \
    REPLACE(CmdDrawMeshTasksEXT)                                                                   \
    REPLACE(CmdDrawMeshTasksIndirectEXT)                                                           \
    REPLACE(CmdDrawMeshTasksIndirectCountEXT)                                                      \
    REPLACE(CmdDispatch)                                                                           \
    REPLACE(CmdDispatchBase)                                                                       \
    REPLACE(CmdDispatchIndirect)

DEFINE_STAGE(dropped_work_stage,
             settings.fault == FAULT_DROP_DRAW || settings.fault == FAULT_DROP_DISPATCH, COMMANDS);

/* The value that picks a command is its first argument, such as its count of indices. */
#define FIRST_ARGUMENT(cmd, first, ...) first
#define DROPPABLE(fault, name, arguments, ...)                                                     \
    static void name(VkCommandBuffer cmd, __VA_ARGS__) {                                           \
        if (!strikes_value(FAULT_DROP_##fault, &FIRST_ARGUMENT arguments)) {                       \
            next.name arguments;                                                                   \
        }                                                                                          \
    }
#define INDIRECT_DRAW(name)                                                                        \
    DROPPABLE(DRAW, name, (cmd, buffer, offset, count, stride), VkBuffer buffer,                   \
              VkDeviceSize offset, uint32_t count, uint32_t stride)
#define COUNTED_DRAW(name)                                                                         \
    DROPPABLE(DRAW, name, (cmd, buffer, offset, counter, counter_offset, most, stride),            \
              VkBuffer buffer, VkDeviceSize offset, VkBuffer counter, VkDeviceSize counter_offset, \
              uint32_t most, uint32_t stride)

DROPPABLE(DRAW, CmdDraw, (cmd, vertices, instances, first, first_instance), uint32_t vertices,
          uint32_t instances, uint32_t first, uint32_t first_instance)
DROPPABLE(DRAW, CmdDrawIndexed, (cmd, indices, instances, first, base, first_instance),
          uint32_t indices, uint32_t instances, uint32_t first, int32_t base,
          uint32_t first_instance)
INDIRECT_DRAW(CmdDrawIndirect)
INDIRECT_DRAW(CmdDrawIndexedIndirect)
INDIRECT_DRAW(CmdDrawMeshTasksIndirectEXT)
COUNTED_DRAW(CmdDrawIndirectCount)
COUNTED_DRAW(CmdDrawIndexedIndirectCount)
COUNTED_DRAW(CmdDrawMeshTasksIndirectCountEXT)
DROPPABLE(DRAW, CmdDrawIndirectByteCountEXT, (cmd, instances, first, counter, offset, bias, stride),
          uint32_t instances, uint32_t first, VkBuffer counter, VkDeviceSize offset, uint32_t bias,
          uint32_t stride)
DROPPABLE(DRAW, CmdDrawMultiEXT, (cmd, count, draws, instances, first, stride), uint32_t count,
          const VkMultiDrawInfoEXT *draws, uint32_t instances, uint32_t first, uint32_t stride)
DROPPABLE(DRAW, CmdDrawMultiIndexedEXT, (cmd, count, draws, instances, first, stride, base),
          uint32_t count, const VkMultiDrawIndexedInfoEXT *draws, uint32_t instances,
          uint32_t first, uint32_t stride, const int32_t *base)
DROPPABLE(DRAW, CmdDrawMeshTasksEXT, (cmd, x, y, z), uint32_t x, uint32_t y, uint32_t z)

DROPPABLE(DISPATCH, CmdDispatch, (cmd, x, y, z), uint32_t x, uint32_t y, uint32_t z)
DROPPABLE(DISPATCH, CmdDispatchBase, (cmd, base_x, base_y, base_z, x, y, z), uint32_t base_x,
          uint32_t base_y, uint32_t base_z, uint32_t x, uint32_t y, uint32_t z)
DROPPABLE(DISPATCH, CmdDispatchIndirect, (cmd, buffer, offset), VkBuffer buffer,
          VkDeviceSize offset)
