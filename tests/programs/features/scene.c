/* Turns scenes into build inputs, and works out what rays hit. */
#include "scene.h"

void write_triangles(Triangle *triangles, Row row) {
    for (uint32_t i = 0; i < row.count; i++) {
        float x = row.x + i, y = row.y;
        triangles[i] = (Triangle){{{x, y, 0}, {x + 1, y, 0}, {x + 0.5f, y + 1, 0}}};
    }
}

void add_row(Build *build, const char *name, Row row) {
    Buffer vertices = host_buffer(name, row.count * sizeof(Triangle), BUILD_INPUT);
    write_triangles(vertices.data, row);
    add_triangles(build, address_of(&vertices), row.count);
}

uint32_t placement_count(const Scene *scene) {
    uint32_t count = 0;
    while (count < MAX_PLACEMENTS && scene->placements[count].structure) {
        count++;
    }
    return count;
}

void add_scene(Build *build, const Scene *scene) {
    uint32_t count = placement_count(scene);
    VkAccelerationStructureInstanceKHR instances[MAX_PLACEMENTS];
    for (uint32_t i = 0; i < count; i++) {
        const Placement *at = &scene->placements[i];
        instances[i] = (VkAccelerationStructureInstanceKHR){
            .transform = {{{1, 0, 0, at->x}, {0, 1, 0, at->y}, {0, 0, 1, at->z}}},
            .instanceCustomIndex = i + 1,
            .mask = at->mask,
            .instanceShaderBindingTableRecordOffset = at->record,
            .flags = at->even_only ? VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR : 0,
            .accelerationStructureReference = at->structure->address,
        };
    }
    Buffer buffer = buffer_of("instances", instances, count * sizeof *instances, BUILD_INPUT);
    add_instances(build, address_of(&buffer), count);
}

Hit find_hit(const Scene *scene, uint32_t cell, uint32_t mask) {
    Hit nearest = {0};
    for (uint32_t i = 0; i < placement_count(scene); i++) {
        const Placement *at = &scene->placements[i];
        for (uint32_t geometry = 0; at->mask & mask && geometry < MAX_GEOMETRIES; geometry++) {
            Row row = at->rows[geometry];
            uint32_t primitive = cell % SIDE - at->x - row.x;
            bool covered = cell / SIDE == at->y + row.y && primitive < row.count;
            bool ignored = at->even_only && primitive % 2;
            if (covered && !ignored && (!nearest.placement || at->z < nearest.placement->z)) {
                nearest = (Hit){at, i + 1, geometry, primitive};
            }
        }
    }
    return nearest;
}
