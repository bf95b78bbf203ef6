/* The rest of the API that real programs use, one feature or one family of calls a case. */
#include "harness/harness.h"

extern const Case compute_cases[];
extern const Case descriptor_cases[];
extern const Case graphics_cases[];
extern const Case pipeline_cases[];
extern const Case query_cases[];
extern const Case synchronization_cases[];
extern const Case address_cases[];
extern const Case external_cases[];
extern const Case host_copy_cases[];
extern const Case core_state_cases[];
extern const Case blend_state_cases[];
extern const Case raster_state_cases[];
extern const Case shader_object_cases[];
extern const Case mesh_shader_cases[];
extern const Case counted_draw_cases[];
extern const Case input_attachment_cases[];
extern const Case bind_2_cases[];
extern const Case memory_2_cases[];
extern const Case recycling_cases[];
extern const Case instrumentation_cases[];
extern const Case ycbcr_cases[];
extern const Case shared_semaphore_cases[];
extern const Case released_image_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        compute_cases,
        descriptor_cases,
        graphics_cases,
        pipeline_cases,
        query_cases,
        synchronization_cases,
        address_cases,
        external_cases,
        host_copy_cases,
        core_state_cases,
        blend_state_cases,
        raster_state_cases,
        shader_object_cases,
        mesh_shader_cases,
        counted_draw_cases,
        input_attachment_cases,
        bind_2_cases,
        memory_2_cases,
        recycling_cases,
        instrumentation_cases,
        ycbcr_cases,
        shared_semaphore_cases,
        released_image_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
