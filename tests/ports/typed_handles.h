/* With 32-bit pointers, Vulkan makes most handles plain 64-bit numbers. The test programs tell
 * handles apart by type, so each becomes an enum of that width. */
#define VK_USE_64_BIT_PTR_DEFINES 0
#define VK_NULL_HANDLE 0
#define VK_DEFINE_NON_DISPATCHABLE_HANDLE(name) typedef enum { name##_widest = ~0ull } name;
