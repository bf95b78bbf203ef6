/* Processes, instances and handle values that come and go. */
#include "harness/harness.h"

#include <sys/wait.h>
#include <unistd.h>

static void fill_and_check(const char *name, uint32_t value) {
    VkCommandPool pool = make_command_pool(gpu.queue.family);
    Buffer buffer = host_buffer(name, 256, 0);
    VkCommandBuffer cmd = begin_commands_in(pool);
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, value);
    run(cmd);
    expect_filled(&buffer, value);
    DESTROY(pool);
    destroy_buffer(&buffer);
}

static void expect_child_success(pid_t child) {
    int status = -1;
    EXPECT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

/* The child runs the exit handlers and destructors that it inherited. */
static void forks(void) {
    gpu_open(NULL);
    fill_and_check("before", 0xa9000001);
    pid_t child = fork();
    if (child == 0) {
        exit(EXIT_SUCCESS);
    }
    expect_child_success(child);
    fill_and_check("after", 0xa9000002);
}

/* The parent's instance lives for all of the child's life. */
static void two_processes(void) {
    int ready[2];
    if (pipe(ready) != 0) {
        fail("cannot make a pipe");
    }
    pid_t child = fork();
    if (child == 0) {
        char byte;
        close(ready[1]);
        EXPECT(read(ready[0], &byte, 1) == 0);
        gpu_open(NULL);
        fill_and_check("child", 0xa9000002);
        return;
    }
    gpu_open(NULL);
    close(ready[1]);
    fill_and_check("parent", 0xa9000001);
    expect_child_success(child);
}

static void two_instances(void) {
    gpu_open(NULL);
    fill_and_check("first", 0xa9000001);
    gpu_close();
    gpu_open(NULL);
    fill_and_check("second", 0xa9000002);
}

/* Passes on a sound driver. The test driver's crash-fill with TEST_DRIVER_VALUE=0xdeadf111 crashes
 * in the second fill, after one finished submission. */
static void crashes_in_driver(void) {
    gpu_open(NULL);
    fill_and_check("before", 0x11111111);
    fill_and_check("fatal", 0xdeadf111);
}

static void recycle_handles(unsigned thread) {
    for (uint32_t round = 0; round < 50; round++) {
        fill_and_check("recycled", thread << 24 | round);
    }
}

/* With the test driver's shared-handles, these samplers and the draw's all have one handle value.
 * Afterwards, threads free handles that the driver hands out again to others. */
static void repeated_handles(void) {
    gpu_open(NULL);
    VkSampler first = make_sampler();
    VkSampler second = make_sampler();
    printf("equal samplers have %s\n", first == second ? "one handle" : "two handles");
    Image texture = make_image("texture", (ImageSpec){.usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    Image target = make_target("target", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &texture, color_of(GREEN));
    draw_texture(cmd, &texture, &target);
    DESTROY(first);
    DESTROY(second);
    run(cmd);
    expect_color(&target, GREEN);
    run_threads(4, recycle_handles);
}

const Case process_cases[] = {
    {"forks", forks},
    {"two-processes", two_processes},
    {"two-instances", two_instances},
    {"crashes-in-driver", crashes_in_driver},
    {"repeated-handles", repeated_handles},
    {0},
};
