/* Records tags. */
#include "tags.h"

/* As in tests/driver/faults/tagged.c. */
enum { TAG_MARK = 0x7a600000 };

void set_tag(VkCommandBuffer cmd, uint32_t tag) {
    vkCmdSetStencilReference(cmd, VK_STENCIL_FACE_FRONT_BIT, TAG_MARK | tag);
}
