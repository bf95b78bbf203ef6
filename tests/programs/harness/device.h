/* The instance, device and queues that the rest of the harness works on. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan.h>

#define STYPE(name) .sType = VK_STRUCTURE_TYPE_##name
/* An extension command of the current device. */
#define PROC(name) ((PFN_##name)device_proc(#name))

enum { MAX_EXTENSIONS = 6 };

/* What a program needs of the device. Without it, the program exits with EXIT_SKIP. */
typedef struct {
    uint32_t version; /* 1.1 at least, and raised to cover the features below */
    const char *instance_extensions[MAX_EXTENSIONS];
    const char *extensions[MAX_EXTENSIONS];
    VkPhysicalDeviceFeatures features;
    VkPhysicalDeviceVulkan11Features v11;
    VkPhysicalDeviceVulkan12Features v12;
    VkPhysicalDeviceVulkan13Features v13;
    void *chain; /* feature structs of extensions */
    bool transfer_queue;
} Needs;

typedef struct {
    VkQueue handle;
    uint32_t family;
    VkCommandPool pool; /* for the main thread */
} Queue;

typedef struct {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceMemoryProperties memory;
    VkDevice device;
    Queue queue;    /* graphics and compute */
    Queue transfer; /* transfer-only if that was asked for and exists, else the same as `queue` */
} Gpu;

/* The current device. A program with two of them assigns to this. */
extern Gpu gpu;

/* Opens the first physical device. `needs` may be null. */
void gpu_open(const Needs *needs);
/* The two halves of gpu_open. A second device becomes the current one; the first lives on. */
void gpu_open_instance(const Needs *needs);
void gpu_open_device(const Needs *needs);
void gpu_close_device(void);
void gpu_close(void);

bool has_extension(const char *name);
bool has_format(VkFormat format, VkFormatFeatureFlags optimal_features);
/* False on the mock driver, which accepts every command and runs none. */
bool computes_results(void);
PFN_vkVoidFunction device_proc(const char *name);
