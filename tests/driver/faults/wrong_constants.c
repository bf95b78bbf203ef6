/* Changes one push constant, or one float constant of a shader. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CmdPushConstants)                                                                      \
    REPLACE(CreateShaderModule)
DEFINE_STAGE(wrong_constants_stage,
             settings.fault == FAULT_WRONG_CONSTANT || settings.fault == FAULT_WRONG_SHADER_CONSTANT,
             COMMANDS);

enum { SPIRV_HEADER_WORDS = 5, OP_TYPE_FLOAT = 22, OP_CONSTANT = 43 };

typedef union {
    uint32_t bits;
    float number;
} Word;

/* Zero counts as an integer, whose next value does a float no harm. */
static bool looks_like_float(Word word) {
    float size = word.number < 0 ? -word.number : word.number;
    return size > 1e-12f && size < 1e12f;
}

static void CmdPushConstants(VkCommandBuffer cmd, VkPipelineLayout layout, VkShaderStageFlags stages,
                             uint32_t offset, uint32_t size, const void *values) {
    Word *words = duplicate(values, size);
    if (strikes(FAULT_WRONG_CONSTANT)) {
        Word *word = &words[settings.value % (size / sizeof *words)];
        if (looks_like_float(*word)) {
            word->number = word->number * 1.1f + (word->number < 0 ? -0.05f : 0.05f);
        } else {
            word->bits++;
        }
    }
    next.CmdPushConstants(cmd, layout, stages, offset, size, words);
    free(words);
}

/* Lists the 32-bit float constants that scaling would change, and returns their count. */
static size_t find_floats(Word *code, size_t word_count, Word **found) {
    size_t count = 0;
    uint32_t float_type = 0;
    for (size_t at = SPIRV_HEADER_WORDS, length; at < word_count; at += length) {
        uint32_t opcode = code[at].bits & 0xffff;
        length = code[at].bits >> 16;
        REQUIRE(length && at + length <= word_count, "a shader module is not SPIR-V");
        if (opcode == OP_TYPE_FLOAT && length >= 3 && code[at + 2].bits == 32) {
            float_type = code[at + 1].bits;
        } else if (opcode == OP_CONSTANT && length == 4 && code[at + 1].bits == float_type &&
                   code[at + 3].number != 0) {
            found[count++] = &code[at + 3];
        }
    }
    return count;
}

static VkResult CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkShaderModule *module) {
    if (!strikes(FAULT_WRONG_SHADER_CONSTANT)) {
        return next.CreateShaderModule(device, info, allocator, module);
    }
    size_t word_count = info->codeSize / sizeof(Word);
    Word *code = duplicate(info->pCode, info->codeSize);
    Word **floats = calloc(word_count, sizeof *floats);
    size_t count = find_floats(code, word_count, floats);
    if (count) {
        floats[settings.value % count]->number *= 1.25f;
    }
    VkShaderModuleCreateInfo used = *info;
    used.pCode = &code->bits;
    VkResult result = next.CreateShaderModule(device, &used, allocator, module);
    free(floats);
    free(code);
    return result;
}
