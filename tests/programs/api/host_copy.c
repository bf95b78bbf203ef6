/* VK_EXT_host_image_copy. It is newer than the oldest headers that we build with, so its structs
 * are declared here, under names that newer headers do not use. */
#include "harness/harness.h"

enum {
    TYPE_FEATURES = 1000270000,
    TYPE_MEMORY_TO_IMAGE_REGION = 1000270002,
    TYPE_IMAGE_TO_MEMORY_REGION = 1000270003,
    TYPE_IMAGE_TO_MEMORY = 1000270004,
    TYPE_MEMORY_TO_IMAGE = 1000270005,
    TYPE_TRANSITION = 1000270006,
    TYPE_IMAGE_TO_IMAGE = 1000270007,
    USAGE_HOST_TRANSFER = 0x00400000,
};

typedef struct {
    uint32_t type;
    void *next;
    VkBool32 host_image_copy;
} Features;

/* Both directions have the same layout. */
typedef struct {
    uint32_t type;
    const void *next;
    void *host_pointer;
    uint32_t row_length, image_height;
    VkImageSubresourceLayers subresource;
    VkOffset3D offset;
    VkExtent3D extent;
} Region;

typedef struct {
    uint32_t type;
    const void *next;
    VkFlags flags;
    VkImage image;
    VkImageLayout layout;
    uint32_t region_count;
    const Region *regions;
} Copy;

typedef struct {
    uint32_t type;
    const void *next;
    VkImage image;
    VkImageLayout old_layout, new_layout;
    VkImageSubresourceRange range;
} Transition;

typedef struct {
    uint32_t type;
    const void *next;
    VkFlags flags;
    VkImage from;
    VkImageLayout from_layout;
    VkImage to;
    VkImageLayout to_layout;
    uint32_t region_count;
    const VkImageCopy2 *regions;
} ImageCopy;

typedef VkResult (*ImageCopyCommand)(VkDevice, const ImageCopy *);
typedef VkResult (*CopyCommand)(VkDevice, const Copy *);
typedef VkResult (*TransitionCommand)(VkDevice, uint32_t, const Transition *);

static void copy_on_host(const Image *image, bool upload, void *texels, uint32_t row_length) {
    Region region = {
        .type = upload ? TYPE_MEMORY_TO_IMAGE_REGION : TYPE_IMAGE_TO_MEMORY_REGION,
        .host_pointer = texels,
        .row_length = row_length,
        .subresource = {COLOR, 0, 0, 1},
        .extent = mip_extent(image, 0),
    };
    Copy copy = {
        .type = upload ? TYPE_MEMORY_TO_IMAGE : TYPE_IMAGE_TO_MEMORY,
        .image = image->handle,
        .layout = image->layout,
        .region_count = 1,
        .regions = &region,
    };
    const char *name = upload ? "vkCopyMemoryToImageEXT" : "vkCopyImageToMemoryEXT";
    CHECK(((CopyCommand)device_proc(name))(gpu.device, &copy));
}

static Image make_host_image(const char *name) {
    Image image = make_image(name, (ImageSpec){.usage = USAGE_HOST_TRANSFER});
    Transition change = {
        TYPE_TRANSITION, NULL, image.handle, image.layout, VK_IMAGE_LAYOUT_GENERAL,
        whole_image(&image),
    };
    CHECK(((TransitionCommand)device_proc("vkTransitionImageLayoutEXT"))(gpu.device, 1, &change));
    image.layout = change.new_layout;
    return image;
}

static void copy_between_images(const Image *from, const Image *to) {
    VkImageCopy2 region = {
        STYPE(IMAGE_COPY_2),
        .srcSubresource = {COLOR, 0, 0, 1},
        .dstSubresource = {COLOR, 0, 0, 1},
        .extent = mip_extent(from, 0),
    };
    ImageCopy copy = {
        TYPE_IMAGE_TO_IMAGE, NULL, 0, from->handle, from->layout, to->handle, to->layout, 1, &region,
    };
    CHECK(((ImageCopyCommand)device_proc("vkCopyImageToImageEXT"))(gpu.device, &copy));
}

/* Uploads rows that have gaps between them, copies them to a second image, and reads them back on
 * the host and on the device. */
static void host_image_copy(void) {
    enum { ROW_LENGTH = SIDE + 3 };
    Features features = {TYPE_FEATURES, NULL, VK_TRUE};
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_host_image_copy"},
        .chain = &features,
    });
    Image image = make_host_image("image");
    uint32_t rows[SIDE][ROW_LENGTH] = {0};
    for (uint32_t i = 0; i < TEXELS; i++) {
        rows[i / SIDE][i % SIDE] = BLACK + i;
    }
    copy_on_host(&image, true, rows, ROW_LENGTH);
    Image second = make_host_image("second");
    copy_between_images(&image, &second);
    uint32_t texels[TEXELS];
    copy_on_host(&image, false, texels, 0);
    expect_ramp("host copy", texels, TEXELS, BLACK);
    expect_ramp("image", read_image(&image, COLOR, 0), TEXELS, BLACK);
    expect_ramp("second", read_image(&second, COLOR, 0), TEXELS, BLACK);
}

const Case host_copy_cases[] = {
    {"host-image-copy", host_image_copy},
    {0},
};
