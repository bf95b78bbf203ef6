/* Small frames whose multisampled G-buffer is large: 21 MB, and 5 MB more once resolved. */
#include "harness/harness.h"
#include "meshes.h"
#include "workloads.h"

enum { FRAMES = 4 };

void run_multisampled(void) {
    static const GBufferSpec spec = {
        400, 300, VK_SAMPLE_COUNT_4_BIT,
        {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT,
         VK_FORMAT_R32G32B32A32_SFLOAT},
    };
    gpu_open(NULL);
    GBuffer gbuffer = make_gbuffer(&spec);
    Meshes meshes = make_meshes(&gbuffer);
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        VkCommandBuffer cmd = begin_commands();
        draw_meshes(cmd, &meshes, &gbuffer, frame);
        run(cmd);
    }
}
