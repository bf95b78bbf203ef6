/* Compute work on buffers of floats and integers, and on pictures. */
#include "harness/jobs.h"
#include "props.h"

#include "shaders/scene_activation.comp.h"
#include "shaders/scene_blur.comp.h"
#include "shaders/scene_float_bits.comp.h"
#include "shaders/scene_hash.comp.h"
#include "shaders/scene_histogram.comp.h"
#include "shaders/scene_matrix.comp.h"
#include "shaders/scene_particles.comp.h"
#include "shaders/scene_plus_one.comp.h"
#include "shaders/scene_prefix_sum.comp.h"
#include "shaders/scene_records.comp.h"
#include "shaders/scene_row_sums.comp.h"

enum { WORDS = 4096, MATRIX_SIDE = 64, BINS = 64, PICTURE_GROUP_SIDE = 8 };

static Buffer make_words(const char *name) {
    Buffer buffer = host_buffer(name, WORDS * sizeof(uint32_t), STORAGE);
    memset(buffer.data, 0, buffer.size);
    return buffer;
}

/* From -4 to 4. */
static Buffer make_floats(const char *name) {
    Buffer buffer = make_words(name);
    float *values = buffer.data;
    for (uint32_t i = 0; i < WORDS; i++) {
        values[i] = (i * 2654435761u >> 12) / 131071.3f - 4;
    }
    return buffer;
}

static JobConstants floats(float first, float second) {
    return (JobConstants){{float_bits(first), float_bits(second)}};
}

static void map_floats(VkShaderModule module, uint32_t invocations) {
    Buffer input = make_floats("input"), output = make_words("output");
    Job job = make_job(module, &input, &output);
    VkCommandBuffer cmd = begin_commands();
    dispatch_job(cmd, &job, invocations, floats(1.702f, 0.3f), 0);
    run(cmd);
}

static void activation(void) {
    gpu_open(NULL);
    map_floats(SHADER(scene_activation_comp), WORDS);
}

static void mixed_records(void) {
    gpu_open(NULL);
    map_floats(SHADER(scene_records_comp), WORDS / 4);
}

static void floats_as_bits(void) {
    gpu_open(NULL);
    map_floats(SHADER(scene_float_bits_comp), WORDS);
}

static void matrix_multiply(void) {
    gpu_open(NULL);
    Buffer matrix = make_floats("matrix");
    Buffer product = make_words("product"), sums = make_words("sums");
    Job multiply = make_job(SHADER(scene_matrix_comp), &matrix, &product);
    Job reduce = make_job(SHADER(scene_row_sums_comp), &product, &sums);
    VkCommandBuffer cmd = begin_commands();
    dispatch_job(cmd, &multiply, MATRIX_SIDE * MATRIX_SIDE, floats(0.37f, 0.1f), 0);
    dispatch_job(cmd, &reduce, MATRIX_SIDE * MATRIX_SIDE, floats(1.0f / MATRIX_SIDE, 0), 0);
    run(cmd);
}

static void particle_steps(void) {
    gpu_open(NULL);
    Buffer particles = make_floats("particles");
    Job job = make_job(SHADER(scene_particles_comp), &particles, NULL);
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t step = 0; step < 8; step++) {
        dispatch_job(cmd, &job, WORDS / 4, floats(0.1f, 0.98f), 0);
    }
    run(cmd);
}

static void prefix_sum(void) {
    gpu_open(NULL);
    Buffer counts = make_words("counts"), sums = make_words("sums");
    Job hash = make_job(SHADER(scene_hash_comp), &counts, NULL);
    Job scan = make_job(SHADER(scene_prefix_sum_comp), &counts, &sums);
    VkCommandBuffer cmd = begin_commands();
    dispatch_job(cmd, &hash, WORDS, (JobConstants){{17, 1000}}, 0);
    dispatch_job(cmd, &scan, WORDS, (JobConstants){{5}}, 0);
    run(cmd);
}

/* Draws a picture and, in the same submission, hands it to a kernel with one of two outputs. */
static void process_picture(VkShaderModule module, Image *image, const Buffer *buffer) {
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    const VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, COMBINED_IMAGE_SAMPLER),
        image ? BINDING(1, STORAGE_IMAGE) : BINDING(1, STORAGE_BUFFER),
    };
    Kernel kernel = make_kernel(module, make_set_layout(0, COUNT(bindings), bindings), NULL);
    VkDescriptorSet set = make_set(kernel.set_layout);
    VkCommandBuffer cmd = begin_commands();
    draw_still_life(cmd, (Targets){{&picture}, &depth});
    write_image(set, 0, bindings[0].descriptorType, sampled(cmd, &picture, NEAREST));
    if (image) {
        transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL);
        write_image(set, 1, bindings[1].descriptorType,
                    (VkDescriptorImageInfo){VK_NULL_HANDLE, make_view(image), image->layout});
    } else {
        fill(cmd, buffer, 0, VK_WHOLE_SIZE, 0);
        barrier(cmd);
        write_buffer(set, 1, bindings[1].descriptorType,
                     (VkDescriptorBufferInfo){buffer->handle, 0, VK_WHOLE_SIZE});
    }
    bind_kernel(cmd, &kernel, set);
    vkCmdDispatch(cmd, PICTURE / PICTURE_GROUP_SIDE, PICTURE / PICTURE_GROUP_SIDE, 1);
    run(cmd);
}

static void compute_blur(void) {
    gpu_open(NULL);
    ImageSpec spec = {.width = PICTURE, .height = PICTURE, .usage = VK_IMAGE_USAGE_STORAGE_BIT};
    Image blurred = make_image("blurred", spec);
    process_picture(SHADER(scene_blur_comp), &blurred, NULL);
}

static void histogram(void) {
    gpu_open(NULL);
    Buffer bins = host_buffer("bins", BINS * sizeof(uint32_t), STORAGE);
    process_picture(SHADER(scene_histogram_comp), NULL, &bins);
}

static void picture_plus_one(void) {
    gpu_open(NULL);
    Buffer words = host_buffer("words", PICTURE * PICTURE * sizeof(uint32_t), STORAGE);
    process_picture(SHADER(scene_plus_one_comp), NULL, &words);
}

const Case compute_cases[] = {
    {"activation", activation},
    {"matrix-multiply", matrix_multiply},
    {"particle-steps", particle_steps},
    {"mixed-records", mixed_records},
    {"floats-as-bits", floats_as_bits},
    {"prefix-sum", prefix_sum},
    {"compute-blur", compute_blur},
    {"histogram", histogram},
    {"picture-plus-one", picture_plus_one},
    {0},
};
