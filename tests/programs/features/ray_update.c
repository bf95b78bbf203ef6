/* Structures in one buffer, which each round updates or rebuilds from what shaders write. */
#include "cases.h"
#include "queries.h"

#include "features-shaders/move_vertices.comp.h"
#include "features-shaders/write_instances.comp.h"

enum { MOVING, STILL, TOP, POINTED_TOP, STRUCTURES };
enum { TRIANGLES = 4, INSTANCES = 3 };

typedef struct {
    Buffer vertices, instances, references;
    Build builds[STRUCTURES];
    Structure structures[STRUCTURES];
    VkDeviceAddress scratch;
    VkDeviceSize scratch_stride;
    Job move, place;
    Queries queries[2];
} World;

static const Row still_row = {0, 0, 6};

/* The moving structure's two geometries, after they have moved down `steps` times. */
static Row moving_row(uint32_t geometry, uint32_t steps) {
    return (Row){geometry * (TRIANGLES + 1), steps, TRIANGLES};
}

static void describe_builds(World *world) {
    const VkDeviceSize instance_size = sizeof(VkAccelerationStructureInstanceKHR);
    const VkDeviceSize row_size = TRIANGLES * sizeof(Triangle);
    world->vertices = device_buffer("vertices", 2 * row_size, BUILD_INPUT | STORAGE);
    world->instances = device_buffer("instances", INSTANCES * instance_size, BUILD_INPUT | STORAGE);
    Build *builds = world->builds;
    builds[MOVING].flags = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR;
    builds[MOVING].by_pointers = true;
    add_triangles(&builds[MOVING], address_of(&world->vertices), TRIANGLES);
    add_triangles(&builds[MOVING], address_of(&world->vertices) + row_size, TRIANGLES);
    add_row(&builds[STILL], "still-vertices", still_row);
    add_instances(&builds[TOP], address_of(&world->instances), INSTANCES);

    /* All but the last instance, in reverse. */
    const VkDeviceAddress pointers[] = {address_of(&world->instances) + instance_size,
                                        address_of(&world->instances)};
    Buffer buffer = buffer_of("instance-pointers", pointers, sizeof pointers, BUILD_INPUT);
    add_instances(&builds[POINTED_TOP], address_of(&buffer), COUNT(pointers))->arrayOfPointers =
        VK_TRUE;
    builds[POINTED_TOP].by_pointers = true;
}

static void place_structures(World *world) {
    static const char *const names[] = {"moving", "still", "top", "pointed-top"};
    VkDeviceSize sizes[STRUCTURES], offsets[STRUCTURES + 1] = {STRUCTURE_ALIGNMENT};
    for (uint32_t i = 0; i < STRUCTURES; i++) {
        sizes[i] = sizes_of(&world->builds[i]).accelerationStructureSize;
        offsets[i + 1] = align_up(offsets[i] + sizes[i], STRUCTURE_ALIGNMENT);
    }
    Buffer heap = make_buffer("structures", offsets[STRUCTURES], STRUCTURE_STORAGE, DEVICE_MEMORY);
    for (uint32_t i = 0; i < STRUCTURES; i++) {
        VkAccelerationStructureTypeKHR type = describe_build(&world->builds[i]).type;
        world->structures[i] = place_structure(names[i], type, sizes[i], &heap, offsets[i]);
    }
    world->scratch_stride = align_up(scratch_size(STRUCTURES, world->builds), scratch_alignment());
    world->scratch = make_scratch(2 * world->scratch_stride);
}

/* Builds structure `first` and the next in one command. */
static void build_pair(VkCommandBuffer cmd, World *world, uint32_t first) {
    VkAccelerationStructureBuildGeometryInfoKHR infos[2];
    const VkAccelerationStructureBuildRangeInfoKHR *ranges[2];
    for (uint32_t i = 0; i < 2; i++) {
        infos[i] = describe_build(&world->builds[first + i]);
        infos[i].dstAccelerationStructure = world->structures[first + i].handle;
        infos[i].scratchData.deviceAddress = world->scratch + i * world->scratch_stride;
        ranges[i] = world->builds[first + i].ranges;
    }
    barrier(cmd);
    PROC(vkCmdBuildAccelerationStructuresKHR)(cmd, 2, infos, ranges);
}

static void update_moving(VkCommandBuffer cmd, World *world) {
    VkAccelerationStructureBuildGeometryInfoKHR info = describe_build(&world->builds[MOVING]);
    info.mode = VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    info.srcAccelerationStructure = world->structures[MOVING].handle;
    info.dstAccelerationStructure = world->structures[MOVING].handle;
    info.scratchData.deviceAddress = world->scratch;
    const VkAccelerationStructureBuildRangeInfoKHR *ranges = world->builds[MOVING].ranges;
    barrier(cmd);
    PROC(vkCmdBuildAccelerationStructuresKHR)(cmd, 1, &info, &ranges);
}

static void set_up(World *world) {
    describe_builds(world);
    place_structures(world);
    const VkDeviceAddress references[INSTANCES] = {world->structures[MOVING].address,
                                                   world->structures[STILL].address,
                                                   world->structures[MOVING].address};
    world->references = buffer_of("references", references, sizeof references, STORAGE);
    world->move = make_job(SHADER(move_vertices_comp), &world->vertices, NULL);
    world->place = make_job(SHADER(write_instances_comp), &world->instances, &world->references);
    world->queries[0] = make_queries(&world->structures[TOP], 1);
    world->queries[1] = make_queries(&world->structures[POINTED_TOP], 1);

    Triangle triangles[2][TRIANGLES];
    write_triangles(triangles[0], moving_row(0, 0));
    write_triangles(triangles[1], moving_row(1, 0));
    VkCommandBuffer cmd = begin_commands();
    vkCmdUpdateBuffer(cmd, world->vertices.handle, 0, sizeof triangles, triangles);
    build_pair(cmd, world, MOVING);
    run(cmd);
}

/* What write_instances.comp writes. */
static Scene scene_of(const World *world, uint32_t round) {
    Scene scene = {0};
    for (uint32_t i = 0; i < INSTANCES; i++) {
        scene.placements[i] = (Placement){
            &world->structures[MOVING], {moving_row(0, round + 1), moving_row(1, round + 1)},
            round + i, 5 * i, 1 + i, ALL_MASKS,
        };
    }
    scene.placements[1].structure = &world->structures[STILL];
    scene.placements[1].rows[0] = still_row;
    scene.placements[1].rows[1] = (Row){0};
    return scene;
}

void ray_update(void) {
    gpu_open_with_queries((Needs){0}, false);
    World world = {0};
    set_up(&world);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        VkCommandBuffer cmd = begin_commands();
        dispatch_job(cmd, &world.move, JOB_GROUP_WORDS, (JobConstants){0}, 0);
        update_moving(cmd, &world);
        dispatch_job(cmd, &world.place, JOB_GROUP_WORDS, (JobConstants){{round}}, 0);
        build_pair(cmd, &world, TOP);

        const Queries *pointed = &world.queries[1];
        QueryConstants constants = {.mask = ALL_MASKS, .salt = 0x100 + round};
        bind_kernel(cmd, &pointed->kernel, pointed->set);
        dispatch_queries(cmd, pointed->kernel.layout, constants);
        copy_buffer(cmd, &pointed->results.device, &pointed->results.host);
        Scene scene = scene_of(&world, round);
        run_queries(cmd, &world.queries[0], &scene, ALL_MASKS, round);
        scene.placements[INSTANCES - 1].structure = NULL;
        expect_hits(pointed->results.host.data, &scene, constants, round);
    }
    for (uint32_t i = STRUCTURES; i-- > 0;) {
        destroy_structure(&world.structures[i]);
    }
}
