// Generated from the Vulkan registry by `make tables`. Do not edit.
use super::shorthand::*;
use super::{enums as e, structs as s};
pub static PARAMS: [StructDef; 332] = [
d("vkAcquireNextImage2KHR", 24, None, &[130, 209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAcquireInfo, 8, Struct(&s::VkAcquireNextImageInfoKHR), Pointer), f(F::pImageIndex, 16, U32, Pointer).output()]),
d("vkAcquireNextImageKHR", 48, None, &[209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::timeout, 16, U64, One), f(F::semaphore, 24, Handle(Kind::Semaphore), One).nullable(), f(F::fence, 32, Handle(Kind::Fence), One).nullable(), f(F::pImageIndex, 40, U32, Pointer).output()]),
d("vkAllocateCommandBuffers", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkCommandBufferAllocateInfo), Pointer), f(F::pCommandBuffers, 16, Handle(Kind::CommandBuffer), Array(Len::Inside(1, F::commandBufferCount))).output()]),
d("vkAllocateDescriptorSets", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkDescriptorSetAllocateInfo), Pointer), f(F::pDescriptorSets, 16, Handle(Kind::DescriptorSet), Array(Len::Inside(1, F::descriptorSetCount))).output()]),
d("vkAllocateMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkMemoryAllocateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pMemory, 24, Handle(Kind::DeviceMemory), Pointer).output()]),
d("vkBeginCommandBuffer", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBeginInfo, 8, Struct(&s::VkCommandBufferBeginInfo), Pointer)]),
d("vkBindBufferMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::memory, 16, Handle(Kind::DeviceMemory), One), f(F::memoryOffset, 24, U64, One)]),
d("vkBindBufferMemory2", 24, None, &[1, 118], &[("vkBindBufferMemory2KHR", &[118])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfos, 16, Struct(&s::VkBindBufferMemoryInfo), Array(Len::Field(1)))]),
d("vkBindImageMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::memory, 16, Handle(Kind::DeviceMemory), One), f(F::memoryOffset, 24, U64, One)]),
d("vkBindImageMemory2", 24, None, &[1, 118], &[("vkBindImageMemory2KHR", &[118])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfos, 16, Struct(&s::VkBindImageMemoryInfo), Array(Len::Field(1)))]),
d("vkCmdBeginConditionalRenderingEXT", 16, None, &[14], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pConditionalRenderingBegin, 8, Struct(&s::VkConditionalRenderingBeginInfoEXT), Pointer)]),
d("vkCmdBeginDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkCmdBeginQuery", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::flags, 24, Flags(&e::VkQueryControlFlagBits), One)]),
d("vkCmdBeginQueryIndexedEXT", 40, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::flags, 24, Flags(&e::VkQueryControlFlagBits), One), f(F::index, 32, U32, One)]),
d("vkCmdBeginRenderPass", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderPassBegin, 8, Struct(&s::VkRenderPassBeginInfo), Pointer), f(F::contents, 16, Enum(&e::VkSubpassContents), One)]),
d("vkCmdBeginRenderPass2", 24, None, &[2, 124], &[("vkCmdBeginRenderPass2KHR", &[124])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderPassBegin, 8, Struct(&s::VkRenderPassBeginInfo), Pointer), f(F::pSubpassBeginInfo, 16, Struct(&s::VkSubpassBeginInfo), Pointer)]),
d("vkCmdBeginRendering", 16, None, &[3, 134], &[("vkCmdBeginRenderingKHR", &[134])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderingInfo, 8, Struct(&s::VkRenderingInfo), Pointer)]),
d("vkCmdBeginTransformFeedbackEXT", 40, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstCounterBuffer, 8, U32, One), f(F::counterBufferCount, 16, U32, One), f(F::pCounterBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).optional().nullable(), f(F::pCounterBufferOffsets, 32, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBindDescriptorSets", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::firstSet, 24, U32, One), f(F::descriptorSetCount, 32, U32, One), f(F::pDescriptorSets, 40, Handle(Kind::DescriptorSet), Array(Len::Field(4))).nullable(), f(F::dynamicOffsetCount, 48, U32, One), f(F::pDynamicOffsets, 56, U32, Array(Len::Field(6)))]),
d("vkCmdBindDescriptorSets2", 16, None, &[4, 163], &[("vkCmdBindDescriptorSets2KHR", &[163])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBindDescriptorSetsInfo, 8, Struct(&s::VkBindDescriptorSetsInfo), Pointer)]),
d("vkCmdBindIndexBuffer", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::offset, 16, U64, One), f(F::indexType, 24, Enum(&e::VkIndexType), One)]),
d("vkCmdBindIndexBuffer2", 40, None, &[4, 162], &[("vkCmdBindIndexBuffer2KHR", &[162])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::offset, 16, U64, One), f(F::size, 24, U64, One), f(F::indexType, 32, Enum(&e::VkIndexType), One)]),
d("vkCmdBindPipeline", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::pipeline, 16, Handle(Kind::Pipeline), One)]),
d("vkCmdBindShadersEXT", 32, None, &[90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stageCount, 8, U32, One), f(F::pStages, 16, Enum(&e::VkShaderStageFlagBits), Array(Len::Field(1))), f(F::pShaders, 24, Handle(Kind::ShaderEXT), Array(Len::Field(1))).optional().nullable()]),
d("vkCmdBindTransformFeedbackBuffersEXT", 48, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))), f(F::pOffsets, 32, U64, Array(Len::Field(2))), f(F::pSizes, 40, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBindVertexBuffers", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).nullable(), f(F::pOffsets, 32, U64, Array(Len::Field(2)))]),
d("vkCmdBindVertexBuffers2", 56, None, &[3, 31, 90], &[("vkCmdBindVertexBuffers2EXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).nullable(), f(F::pOffsets, 32, U64, Array(Len::Field(2))), f(F::pSizes, 40, U64, Array(Len::Field(2))).optional(), f(F::pStrides, 48, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBlitImage", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageBlit), Array(Len::Field(5))), f(F::filter, 56, Enum(&e::VkFilter), One)]),
d("vkCmdBlitImage2", 16, None, &[3, 123], &[("vkCmdBlitImage2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBlitImageInfo, 8, Struct(&s::VkBlitImageInfo2), Pointer)]),
d("vkCmdClearAttachments", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::attachmentCount, 8, U32, One), f(F::pAttachments, 16, Struct(&s::VkClearAttachment), Array(Len::Field(1))), f(F::rectCount, 24, U32, One), f(F::pRects, 32, Struct(&s::VkClearRect), Array(Len::Field(3)))]),
d("vkCmdClearColorImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::image, 8, Handle(Kind::Image), One), f(F::imageLayout, 16, Enum(&e::VkImageLayout), One), f(F::pColor, 24, Struct(&s::VkClearColorValue), Pointer).when(Rule::Always), f(F::rangeCount, 32, U32, One), f(F::pRanges, 40, Struct(&s::VkImageSubresourceRange), Array(Len::Field(4)))]),
d("vkCmdClearDepthStencilImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::image, 8, Handle(Kind::Image), One), f(F::imageLayout, 16, Enum(&e::VkImageLayout), One), f(F::pDepthStencil, 24, Struct(&s::VkClearDepthStencilValue), Pointer), f(F::rangeCount, 32, U32, One), f(F::pRanges, 40, Struct(&s::VkImageSubresourceRange), Array(Len::Field(4)))]),
d("vkCmdCopyBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcBuffer, 8, Handle(Kind::Buffer), One), f(F::dstBuffer, 16, Handle(Kind::Buffer), One), f(F::regionCount, 24, U32, One), f(F::pRegions, 32, Struct(&s::VkBufferCopy), Array(Len::Field(3)))]),
d("vkCmdCopyBuffer2", 16, None, &[3, 123], &[("vkCmdCopyBuffer2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyBufferInfo, 8, Struct(&s::VkCopyBufferInfo2), Pointer)]),
d("vkCmdCopyBufferToImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcBuffer, 8, Handle(Kind::Buffer), One), f(F::dstImage, 16, Handle(Kind::Image), One), f(F::dstImageLayout, 24, Enum(&e::VkImageLayout), One), f(F::regionCount, 32, U32, One), f(F::pRegions, 40, Struct(&s::VkBufferImageCopy), Array(Len::Field(4)))]),
d("vkCmdCopyBufferToImage2", 16, None, &[3, 123], &[("vkCmdCopyBufferToImage2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyBufferToImageInfo, 8, Struct(&s::VkCopyBufferToImageInfo2), Pointer)]),
d("vkCmdCopyImage", 56, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageCopy), Array(Len::Field(5)))]),
d("vkCmdCopyImage2", 16, None, &[3, 123], &[("vkCmdCopyImage2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyImageInfo, 8, Struct(&s::VkCopyImageInfo2), Pointer)]),
d("vkCmdCopyImageToBuffer", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstBuffer, 24, Handle(Kind::Buffer), One), f(F::regionCount, 32, U32, One), f(F::pRegions, 40, Struct(&s::VkBufferImageCopy), Array(Len::Field(4)))]),
d("vkCmdCopyImageToBuffer2", 16, None, &[3, 123], &[("vkCmdCopyImageToBuffer2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyImageToBufferInfo, 8, Struct(&s::VkCopyImageToBufferInfo2), Pointer)]),
d("vkCmdCopyQueryPoolResults", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One), f(F::dstBuffer, 32, Handle(Kind::Buffer), One), f(F::dstOffset, 40, U64, One), f(F::stride, 48, U64, One), f(F::flags, 56, Flags(&e::VkQueryResultFlagBits), One)]),
d("vkCmdDebugMarkerBeginEXT", 16, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pMarkerInfo, 8, Struct(&s::VkDebugMarkerMarkerInfoEXT), Pointer)]),
d("vkCmdDebugMarkerEndEXT", 8, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdDebugMarkerInsertEXT", 16, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pMarkerInfo, 8, Struct(&s::VkDebugMarkerMarkerInfoEXT), Pointer)]),
d("vkCmdDispatch", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::groupCountX, 8, U32, One), f(F::groupCountY, 16, U32, One), f(F::groupCountZ, 24, U32, One)]),
d("vkCmdDispatchBase", 56, None, &[1, 130], &[("vkCmdDispatchBaseKHR", &[130])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::baseGroupX, 8, U32, One), f(F::baseGroupY, 16, U32, One), f(F::baseGroupZ, 24, U32, One), f(F::groupCountX, 32, U32, One), f(F::groupCountY, 40, U32, One), f(F::groupCountZ, 48, U32, One)]),
d("vkCmdDispatchIndirect", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One)]),
d("vkCmdDraw", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::vertexCount, 8, U32, One), f(F::instanceCount, 16, U32, One), f(F::firstVertex, 24, U32, One), f(F::firstInstance, 32, U32, One)]),
d("vkCmdDrawIndexed", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::indexCount, 8, U32, One), f(F::instanceCount, 16, U32, One), f(F::firstIndex, 24, U32, One), f(F::vertexOffset, 32, I32, One), f(F::firstInstance, 40, U32, One)]),
d("vkCmdDrawIndexedIndirect", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawIndexedIndirectCount", 56, None, &[2, 132], &[("vkCmdDrawIndexedIndirectCountKHR", &[132])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawIndirect", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawIndirectByteCountEXT", 56, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::instanceCount, 8, U32, One), f(F::firstInstance, 16, U32, One), f(F::counterBuffer, 24, Handle(Kind::Buffer), One), f(F::counterBufferOffset, 32, U64, One), f(F::counterOffset, 40, U32, One), f(F::vertexStride, 48, U32, One)]),
d("vkCmdDrawIndirectCount", 56, None, &[2, 132], &[("vkCmdDrawIndirectCountKHR", &[132])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawMeshTasksEXT", 32, None, &[58], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::groupCountX, 8, U32, One), f(F::groupCountY, 16, U32, One), f(F::groupCountZ, 24, U32, One)]),
d("vkCmdDrawMeshTasksIndirectCountEXT", 56, None, &[58], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawMeshTasksIndirectEXT", 40, None, &[58], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawMultiEXT", 48, None, &[59], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::drawCount, 8, U32, One), f(F::pVertexInfo, 16, Struct(&s::VkMultiDrawInfoEXT), Array(Len::Strided(1, 5))).when(Rule::Always), f(F::instanceCount, 24, U32, One), f(F::firstInstance, 32, U32, One), f(F::stride, 40, U32, One)]),
d("vkCmdDrawMultiIndexedEXT", 56, None, &[59], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::drawCount, 8, U32, One), f(F::pIndexInfo, 16, Struct(&s::VkMultiDrawIndexedInfoEXT), Array(Len::Strided(1, 5))).when(Rule::Always), f(F::instanceCount, 24, U32, One), f(F::firstInstance, 32, U32, One), f(F::stride, 40, U32, One), f(F::pVertexOffset, 48, I32, Pointer).optional()]),
d("vkCmdEndConditionalRenderingEXT", 8, None, &[14], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndDebugUtilsLabelEXT", 8, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndQuery", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One)]),
d("vkCmdEndQueryIndexedEXT", 32, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::index, 24, U32, One)]),
d("vkCmdEndRenderPass", 8, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndRenderPass2", 16, None, &[2, 124], &[("vkCmdEndRenderPass2KHR", &[124])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSubpassEndInfo, 8, Struct(&s::VkSubpassEndInfo), Pointer)]),
d("vkCmdEndRendering", 8, None, &[3, 134], &[("vkCmdEndRenderingKHR", &[134])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndTransformFeedbackEXT", 40, None, &[103], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstCounterBuffer, 8, U32, One), f(F::counterBufferCount, 16, U32, One), f(F::pCounterBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).optional().nullable(), f(F::pCounterBufferOffsets, 32, U64, Array(Len::Field(2))).optional()]),
d("vkCmdExecuteCommands", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::commandBufferCount, 8, U32, One), f(F::pCommandBuffers, 16, Handle(Kind::CommandBuffer), Array(Len::Field(1)))]),
d("vkCmdFillBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::dstBuffer, 8, Handle(Kind::Buffer), One), f(F::dstOffset, 16, U64, One), f(F::size, 24, U64, One), f(F::data, 32, U32, One)]),
d("vkCmdInsertDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkCmdNextSubpass", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::contents, 8, Enum(&e::VkSubpassContents), One)]),
d("vkCmdNextSubpass2", 24, None, &[2, 124], &[("vkCmdNextSubpass2KHR", &[124])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSubpassBeginInfo, 8, Struct(&s::VkSubpassBeginInfo), Pointer), f(F::pSubpassEndInfo, 16, Struct(&s::VkSubpassEndInfo), Pointer)]),
d("vkCmdPipelineBarrier", 80, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcStageMask, 8, Flags(&e::VkPipelineStageFlagBits), One), f(F::dstStageMask, 16, Flags(&e::VkPipelineStageFlagBits), One), f(F::dependencyFlags, 24, Flags(&e::VkDependencyFlagBits), One), f(F::memoryBarrierCount, 32, U32, One), f(F::pMemoryBarriers, 40, Struct(&s::VkMemoryBarrier), Array(Len::Field(4))), f(F::bufferMemoryBarrierCount, 48, U32, One), f(F::pBufferMemoryBarriers, 56, Struct(&s::VkBufferMemoryBarrier), Array(Len::Field(6))), f(F::imageMemoryBarrierCount, 64, U32, One), f(F::pImageMemoryBarriers, 72, Struct(&s::VkImageMemoryBarrier), Array(Len::Field(8)))]),
d("vkCmdPipelineBarrier2", 16, None, &[3, 212], &[("vkCmdPipelineBarrier2KHR", &[212])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pDependencyInfo, 8, Struct(&s::VkDependencyInfo), Pointer)]),
d("vkCmdPushConstants", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::layout, 8, Handle(Kind::PipelineLayout), One), f(F::stageFlags, 16, Flags(&e::VkShaderStageFlagBits), One), f(F::offset, 24, U32, One), f(F::size, 32, U32, One), f(F::pValues, 40, Byte, Array(Len::Field(4)))]),
d("vkCmdPushConstants2", 16, None, &[4, 163], &[("vkCmdPushConstants2KHR", &[163])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushConstantsInfo, 8, Struct(&s::VkPushConstantsInfo), Pointer)]),
d("vkCmdPushDescriptorSet", 48, None, &[4, 176], &[("vkCmdPushDescriptorSetKHR", &[176])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::set, 24, U32, One), f(F::descriptorWriteCount, 32, U32, One), f(F::pDescriptorWrites, 40, Struct(&s::VkWriteDescriptorSet), Array(Len::Field(4)))]),
d("vkCmdPushDescriptorSet2", 16, None, &[4, 163], &[("vkCmdPushDescriptorSet2KHR", &[163])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushDescriptorSetInfo, 8, Struct(&s::VkPushDescriptorSetInfo), Pointer)]),
d("vkCmdPushDescriptorSetWithTemplate", 48, None, &[4, 129, 176], &[("vkCmdPushDescriptorSetWithTemplateKHR", &[129, 176])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::descriptorUpdateTemplate, 8, Handle(Kind::DescriptorUpdateTemplate), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::set, 24, U32, One), f(F::pData, 32, Struct(&s::VkWriteDescriptorSet), Array(Len::Own)), f(F::pipelineBindPoint, 40, Enum(&e::VkPipelineBindPoint), One)]),
d("vkCmdPushDescriptorSetWithTemplate2", 24, None, &[4, 163], &[("vkCmdPushDescriptorSetWithTemplate2KHR", &[163])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushDescriptorSetWithTemplateInfo, 8, Struct(&s::VkPushDescriptorSetWithTemplateInfo), Pointer), f(F::pipelineBindPoint, 16, Enum(&e::VkPipelineBindPoint), One)]),
d("vkCmdResetEvent", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags(&e::VkPipelineStageFlagBits), One)]),
d("vkCmdResetEvent2", 24, None, &[3, 212], &[("vkCmdResetEvent2KHR", &[212])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags64(&e::VkPipelineStageFlagBits2), One)]),
d("vkCmdResetQueryPool", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One)]),
d("vkCmdResolveImage", 56, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageResolve), Array(Len::Field(5)))]),
d("vkCmdResolveImage2", 16, None, &[3, 123], &[("vkCmdResolveImage2KHR", &[123])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pResolveImageInfo, 8, Struct(&s::VkResolveImageInfo2), Pointer)]),
d("vkCmdSetAlphaToCoverageEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::alphaToCoverageEnable, 8, Bool, One)]),
d("vkCmdSetAlphaToOneEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::alphaToOneEnable, 8, Bool, One)]),
d("vkCmdSetAttachmentFeedbackLoopEnableEXT", 16, None, &[8], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::aspectMask, 8, Flags(&e::VkImageAspectFlagBits), One)]),
d("vkCmdSetBlendConstants", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::blendConstants, 8, F32, Array(Len::Const(4)))]),
d("vkCmdSetColorBlendAdvancedEXT", 32, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendAdvanced, 24, Struct(&s::VkColorBlendAdvancedEXT), Array(Len::Field(2)))]),
d("vkCmdSetColorBlendEnableEXT", 32, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendEnables, 24, Bool, Array(Len::Field(2)))]),
d("vkCmdSetColorBlendEquationEXT", 32, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendEquations, 24, Struct(&s::VkColorBlendEquationEXT), Array(Len::Field(2)))]),
d("vkCmdSetColorWriteEnableEXT", 24, None, &[13], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::attachmentCount, 8, U32, One), f(F::pColorWriteEnables, 16, Bool, Array(Len::Field(1)))]),
d("vkCmdSetColorWriteMaskEXT", 32, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorWriteMasks, 24, Flags(&e::VkColorComponentFlagBits), Array(Len::Field(2)))]),
d("vkCmdSetConservativeRasterizationModeEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::conservativeRasterizationMode, 8, Enum(&e::VkConservativeRasterizationModeEXT), One)]),
d("vkCmdSetCullMode", 16, None, &[3, 31, 90], &[("vkCmdSetCullModeEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::cullMode, 8, Flags(&e::VkCullModeFlagBits), One)]),
d("vkCmdSetDepthBias", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBiasConstantFactor, 8, F32, One), f(F::depthBiasClamp, 16, F32, One), f(F::depthBiasSlopeFactor, 24, F32, One)]),
d("vkCmdSetDepthBias2EXT", 16, None, &[20], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pDepthBiasInfo, 8, Struct(&s::VkDepthBiasInfoEXT), Pointer)]),
d("vkCmdSetDepthBiasEnable", 16, None, &[3, 32, 90], &[("vkCmdSetDepthBiasEnableEXT", &[32, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBiasEnable, 8, Bool, One)]),
d("vkCmdSetDepthBounds", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::minDepthBounds, 8, F32, One), f(F::maxDepthBounds, 16, F32, One)]),
d("vkCmdSetDepthBoundsTestEnable", 16, None, &[3, 31, 90], &[("vkCmdSetDepthBoundsTestEnableEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBoundsTestEnable, 8, Bool, One)]),
d("vkCmdSetDepthClampEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClampEnable, 8, Bool, One)]),
d("vkCmdSetDepthClampRangeEXT", 24, None, &[21, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClampMode, 8, Enum(&e::VkDepthClampModeEXT), One), f(F::pDepthClampRange, 16, Struct(&s::VkDepthClampRangeEXT), Pointer).optional()]),
d("vkCmdSetDepthClipEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClipEnable, 8, Bool, One)]),
d("vkCmdSetDepthClipNegativeOneToOneEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::negativeOneToOne, 8, Bool, One)]),
d("vkCmdSetDepthCompareOp", 16, None, &[3, 31, 90], &[("vkCmdSetDepthCompareOpEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthCompareOp, 8, Enum(&e::VkCompareOp), One)]),
d("vkCmdSetDepthTestEnable", 16, None, &[3, 31, 90], &[("vkCmdSetDepthTestEnableEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthTestEnable, 8, Bool, One)]),
d("vkCmdSetDepthWriteEnable", 16, None, &[3, 31, 90], &[("vkCmdSetDepthWriteEnableEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthWriteEnable, 8, Bool, One)]),
d("vkCmdSetDeviceMask", 16, None, &[1, 130], &[("vkCmdSetDeviceMaskKHR", &[130])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::deviceMask, 8, U32, One)]),
d("vkCmdSetDiscardRectangleEXT", 32, None, &[29], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstDiscardRectangle, 8, U32, One), f(F::discardRectangleCount, 16, U32, One), f(F::pDiscardRectangles, 24, Struct(&s::VkRect2D), Array(Len::Field(2)))]),
d("vkCmdSetDiscardRectangleEnableEXT", 16, None, &[29], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::discardRectangleEnable, 8, Bool, One)]),
d("vkCmdSetDiscardRectangleModeEXT", 16, None, &[29], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::discardRectangleMode, 8, Enum(&e::VkDiscardRectangleModeEXT), One)]),
d("vkCmdSetEvent", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags(&e::VkPipelineStageFlagBits), One)]),
d("vkCmdSetEvent2", 24, None, &[3, 212], &[("vkCmdSetEvent2KHR", &[212])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::pDependencyInfo, 16, Struct(&s::VkDependencyInfo), Pointer)]),
d("vkCmdSetExtraPrimitiveOverestimationSizeEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::extraPrimitiveOverestimationSize, 8, F32, One)]),
d("vkCmdSetFragmentShadingRateKHR", 24, None, &[147], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pFragmentSize, 8, Struct(&s::VkExtent2D), Pointer), f(F::combinerOps, 16, Enum(&e::VkFragmentShadingRateCombinerOpKHR), Array(Len::Const(2)))]),
d("vkCmdSetFrontFace", 16, None, &[3, 31, 90], &[("vkCmdSetFrontFaceEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::frontFace, 8, Enum(&e::VkFrontFace), One)]),
d("vkCmdSetLineRasterizationModeEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineRasterizationMode, 8, Enum(&e::VkLineRasterizationMode), One)]),
d("vkCmdSetLineStipple", 24, None, &[4, 54, 156], &[("vkCmdSetLineStippleEXT", &[54]), ("vkCmdSetLineStippleKHR", &[156])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineStippleFactor, 8, U32, One), f(F::lineStipplePattern, 16, U16, One)]),
d("vkCmdSetLineStippleEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stippledLineEnable, 8, Bool, One)]),
d("vkCmdSetLineWidth", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineWidth, 8, F32, One)]),
d("vkCmdSetLogicOpEXT", 16, None, &[32, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::logicOp, 8, Enum(&e::VkLogicOp), One)]),
d("vkCmdSetLogicOpEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::logicOpEnable, 8, Bool, One)]),
d("vkCmdSetPatchControlPointsEXT", 16, None, &[32, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::patchControlPoints, 8, U32, One)]),
d("vkCmdSetPolygonModeEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::polygonMode, 8, Enum(&e::VkPolygonMode), One)]),
d("vkCmdSetPrimitiveRestartEnable", 16, None, &[3, 32, 90], &[("vkCmdSetPrimitiveRestartEnableEXT", &[32, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::primitiveRestartEnable, 8, Bool, One)]),
d("vkCmdSetPrimitiveTopology", 16, None, &[3, 31, 90], &[("vkCmdSetPrimitiveTopologyEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::primitiveTopology, 8, Enum(&e::VkPrimitiveTopology), One)]),
d("vkCmdSetProvokingVertexModeEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::provokingVertexMode, 8, Enum(&e::VkProvokingVertexModeEXT), One)]),
d("vkCmdSetRasterizationSamplesEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizationSamples, 8, Enum(&e::VkSampleCountFlagBits), One)]),
d("vkCmdSetRasterizationStreamEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizationStream, 8, U32, One)]),
d("vkCmdSetRasterizerDiscardEnable", 16, None, &[3, 32, 90], &[("vkCmdSetRasterizerDiscardEnableEXT", &[32, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizerDiscardEnable, 8, Bool, One)]),
d("vkCmdSetRenderingAttachmentLocations", 16, None, &[4, 135], &[("vkCmdSetRenderingAttachmentLocationsKHR", &[135])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLocationInfo, 8, Struct(&s::VkRenderingAttachmentLocationInfo), Pointer)]),
d("vkCmdSetRenderingInputAttachmentIndices", 16, None, &[4, 135], &[("vkCmdSetRenderingInputAttachmentIndicesKHR", &[135])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pInputAttachmentIndexInfo, 8, Struct(&s::VkRenderingInputAttachmentIndexInfo), Pointer)]),
d("vkCmdSetSampleLocationsEXT", 16, None, &[81], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSampleLocationsInfo, 8, Struct(&s::VkSampleLocationsInfoEXT), Pointer)]),
d("vkCmdSetSampleLocationsEnableEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::sampleLocationsEnable, 8, Bool, One)]),
d("vkCmdSetSampleMaskEXT", 24, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::samples, 8, Enum(&e::VkSampleCountFlagBits), One), f(F::pSampleMask, 16, U32, Array(Len::SampleWords(1))).optional()]),
d("vkCmdSetScissor", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstScissor, 8, U32, One), f(F::scissorCount, 16, U32, One), f(F::pScissors, 24, Struct(&s::VkRect2D), Array(Len::Field(2)))]),
d("vkCmdSetScissorWithCount", 24, None, &[3, 31, 90], &[("vkCmdSetScissorWithCountEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::scissorCount, 8, U32, One), f(F::pScissors, 16, Struct(&s::VkRect2D), Array(Len::Field(1)))]),
d("vkCmdSetStencilCompareMask", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::compareMask, 16, U32, One)]),
d("vkCmdSetStencilOp", 48, None, &[3, 31, 90], &[("vkCmdSetStencilOpEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::failOp, 16, Enum(&e::VkStencilOp), One), f(F::passOp, 24, Enum(&e::VkStencilOp), One), f(F::depthFailOp, 32, Enum(&e::VkStencilOp), One), f(F::compareOp, 40, Enum(&e::VkCompareOp), One)]),
d("vkCmdSetStencilReference", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::reference, 16, U32, One)]),
d("vkCmdSetStencilTestEnable", 16, None, &[3, 31, 90], &[("vkCmdSetStencilTestEnableEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stencilTestEnable, 8, Bool, One)]),
d("vkCmdSetStencilWriteMask", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::writeMask, 16, U32, One)]),
d("vkCmdSetTessellationDomainOriginEXT", 16, None, &[33, 90], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::domainOrigin, 8, Enum(&e::VkTessellationDomainOrigin), One)]),
d("vkCmdSetVertexInputEXT", 40, None, &[90, 108], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::vertexBindingDescriptionCount, 8, U32, One), f(F::pVertexBindingDescriptions, 16, Struct(&s::VkVertexInputBindingDescription2EXT), Array(Len::Field(1))), f(F::vertexAttributeDescriptionCount, 24, U32, One), f(F::pVertexAttributeDescriptions, 32, Struct(&s::VkVertexInputAttributeDescription2EXT), Array(Len::Field(3)))]),
d("vkCmdSetViewport", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstViewport, 8, U32, One), f(F::viewportCount, 16, U32, One), f(F::pViewports, 24, Struct(&s::VkViewport), Array(Len::Field(2)))]),
d("vkCmdSetViewportWithCount", 24, None, &[3, 31, 90], &[("vkCmdSetViewportWithCountEXT", &[31, 90])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::viewportCount, 8, U32, One), f(F::pViewports, 16, Struct(&s::VkViewport), Array(Len::Field(1)))]),
d("vkCmdUpdateBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::dstBuffer, 8, Handle(Kind::Buffer), One), f(F::dstOffset, 16, U64, One), f(F::dataSize, 24, U64, One), f(F::pData, 32, Byte, Array(Len::Field(3)))]),
d("vkCmdWaitEvents", 88, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::eventCount, 8, U32, One), f(F::pEvents, 16, Handle(Kind::Event), Array(Len::Field(1))), f(F::srcStageMask, 24, Flags(&e::VkPipelineStageFlagBits), One), f(F::dstStageMask, 32, Flags(&e::VkPipelineStageFlagBits), One), f(F::memoryBarrierCount, 40, U32, One), f(F::pMemoryBarriers, 48, Struct(&s::VkMemoryBarrier), Array(Len::Field(5))), f(F::bufferMemoryBarrierCount, 56, U32, One), f(F::pBufferMemoryBarriers, 64, Struct(&s::VkBufferMemoryBarrier), Array(Len::Field(7))), f(F::imageMemoryBarrierCount, 72, U32, One), f(F::pImageMemoryBarriers, 80, Struct(&s::VkImageMemoryBarrier), Array(Len::Field(9)))]),
d("vkCmdWaitEvents2", 32, None, &[3, 212], &[("vkCmdWaitEvents2KHR", &[212])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::eventCount, 8, U32, One), f(F::pEvents, 16, Handle(Kind::Event), Array(Len::Field(1))), f(F::pDependencyInfos, 24, Struct(&s::VkDependencyInfo), Array(Len::Field(1)))]),
d("vkCmdWriteTimestamp", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineStage, 8, Enum(&e::VkPipelineStageFlagBits), One), f(F::queryPool, 16, Handle(Kind::QueryPool), One), f(F::query, 24, U32, One)]),
d("vkCmdWriteTimestamp2", 32, None, &[3, 212], &[("vkCmdWriteTimestamp2KHR", &[212])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stage, 8, Flags64(&e::VkPipelineStageFlagBits2), One), f(F::queryPool, 16, Handle(Kind::QueryPool), One), f(F::query, 24, U32, One)]),
d("vkCopyImageToImage", 16, None, &[4, 43], &[("vkCopyImageToImageEXT", &[43])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyImageToImageInfo, 8, Struct(&s::VkCopyImageToImageInfo), Pointer)]),
d("vkCopyImageToMemory", 16, None, &[4, 43], &[("vkCopyImageToMemoryEXT", &[43])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyImageToMemoryInfo, 8, Struct(&s::VkCopyImageToMemoryInfo), Pointer)]),
d("vkCopyMemoryToImage", 16, None, &[4, 43], &[("vkCopyMemoryToImageEXT", &[43])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyMemoryToImageInfo, 8, Struct(&s::VkCopyMemoryToImageInfo), Pointer)]),
d("vkCreateBuffer", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkBufferCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pBuffer, 24, Handle(Kind::Buffer), Pointer).output()]),
d("vkCreateBufferView", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkBufferViewCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pView, 24, Handle(Kind::BufferView), Pointer).output()]),
d("vkCreateCommandPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkCommandPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pCommandPool, 24, Handle(Kind::CommandPool), Pointer).output()]),
d("vkCreateComputePipelines", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One).nullable(), f(F::createInfoCount, 16, U32, One), f(F::pCreateInfos, 24, Struct(&s::VkComputePipelineCreateInfo), Array(Len::Field(2))), f(F::pAllocator, 32, Skip, Pointer), f(F::pPipelines, 40, Handle(Kind::Pipeline), Array(Len::Field(2))).output()]),
d("vkCreateDescriptorPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDescriptorPool, 24, Handle(Kind::DescriptorPool), Pointer).output()]),
d("vkCreateDescriptorSetLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorSetLayoutCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSetLayout, 24, Handle(Kind::DescriptorSetLayout), Pointer).output()]),
d("vkCreateDescriptorUpdateTemplate", 32, None, &[1, 129], &[("vkCreateDescriptorUpdateTemplateKHR", &[129])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorUpdateTemplateCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDescriptorUpdateTemplate, 24, Handle(Kind::DescriptorUpdateTemplate), Pointer).output()]),
d("vkCreateDevice", 32, None, &[], &[], &[], &[f(F::physicalDevice, 0, Skip, One), f(F::pCreateInfo, 8, Struct(&s::VkDeviceCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDevice, 24, Handle(Kind::Device), Pointer).output()]),
d("vkCreateEvent", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkEventCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pEvent, 24, Handle(Kind::Event), Pointer).output()]),
d("vkCreateFence", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkFenceCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pFence, 24, Handle(Kind::Fence), Pointer).output()]),
d("vkCreateFramebuffer", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkFramebufferCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pFramebuffer, 24, Handle(Kind::Framebuffer), Pointer).output()]),
d("vkCreateGraphicsPipelines", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One).nullable(), f(F::createInfoCount, 16, U32, One), f(F::pCreateInfos, 24, Struct(&s::VkGraphicsPipelineCreateInfo), Array(Len::Field(2))), f(F::pAllocator, 32, Skip, Pointer), f(F::pPipelines, 40, Handle(Kind::Pipeline), Array(Len::Field(2))).output()]),
d("vkCreateHeadlessSurfaceEXT", 32, None, &[42], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkHeadlessSurfaceCreateInfoEXT), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateImage", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkImageCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pImage, 24, Handle(Kind::Image), Pointer).output()]),
d("vkCreateImageView", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkImageViewCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pView, 24, Handle(Kind::ImageView), Pointer).output()]),
d("vkCreateInstance", 24, None, &[], &[], &[], &[f(F::pCreateInfo, 0, Struct(&s::VkInstanceCreateInfo), Pointer), f(F::pAllocator, 8, Skip, Pointer), f(F::pInstance, 16, Handle(Kind::Instance), Pointer).output()]),
d("vkCreatePipelineCache", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPipelineCacheCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPipelineCache, 24, Handle(Kind::PipelineCache), Pointer).output()]),
d("vkCreatePipelineLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPipelineLayoutCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPipelineLayout, 24, Handle(Kind::PipelineLayout), Pointer).output()]),
d("vkCreatePrivateDataSlot", 32, None, &[3, 75], &[("vkCreatePrivateDataSlotEXT", &[75])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPrivateDataSlotCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPrivateDataSlot, 24, Handle(Kind::PrivateDataSlot), Pointer).output()]),
d("vkCreateQueryPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkQueryPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pQueryPool, 24, Handle(Kind::QueryPool), Pointer).output()]),
d("vkCreateRenderPass", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkRenderPassCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pRenderPass, 24, Handle(Kind::RenderPass), Pointer).output()]),
d("vkCreateRenderPass2", 32, None, &[2, 124], &[("vkCreateRenderPass2KHR", &[124])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkRenderPassCreateInfo2), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pRenderPass, 24, Handle(Kind::RenderPass), Pointer).output()]),
d("vkCreateSampler", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSamplerCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSampler, 24, Handle(Kind::Sampler), Pointer).output()]),
d("vkCreateSamplerYcbcrConversion", 32, None, &[1, 184], &[("vkCreateSamplerYcbcrConversionKHR", &[184])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSamplerYcbcrConversionCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pYcbcrConversion, 24, Handle(Kind::SamplerYcbcrConversion), Pointer).output()]),
d("vkCreateSemaphore", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSemaphoreCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSemaphore, 24, Handle(Kind::Semaphore), Pointer).output()]),
d("vkCreateShaderModule", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkShaderModuleCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pShaderModule, 24, Handle(Kind::ShaderModule), Pointer).output()]),
d("vkCreateShadersEXT", 40, None, &[90], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::createInfoCount, 8, U32, One), f(F::pCreateInfos, 16, Struct(&s::VkShaderCreateInfoEXT), Array(Len::Field(1))), f(F::pAllocator, 24, Skip, Pointer), f(F::pShaders, 32, Handle(Kind::ShaderEXT), Array(Len::Field(1))).output()]),
d("vkCreateSwapchainKHR", 32, None, &[209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSwapchainCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSwapchain, 24, Handle(Kind::SwapchainKHR), Pointer).output()]),
d("vkCreateWaylandSurfaceKHR", 32, None, &[219], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkWaylandSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateXcbSurfaceKHR", 32, None, &[222], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkXcbSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateXlibSurfaceKHR", 32, None, &[223], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkXlibSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkDebugMarkerSetObjectNameEXT", 16, None, &[17], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pNameInfo, 8, Struct(&s::VkDebugMarkerObjectNameInfoEXT), Pointer)]),
d("vkDebugMarkerSetObjectTagEXT", 16, None, &[17], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pTagInfo, 8, Struct(&s::VkDebugMarkerObjectTagInfoEXT), Pointer)]),
d("vkDestroyBuffer", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyBufferView", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bufferView, 8, Handle(Kind::BufferView), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyCommandPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorSetLayout", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorSetLayout, 8, Handle(Kind::DescriptorSetLayout), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorUpdateTemplate", 24, None, &[1, 129], &[("vkDestroyDescriptorUpdateTemplateKHR", &[129])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorUpdateTemplate, 8, Handle(Kind::DescriptorUpdateTemplate), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDevice", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One).nullable(), f(F::pAllocator, 8, Skip, Pointer)]),
d("vkDestroyEvent", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyFence", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fence, 8, Handle(Kind::Fence), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyFramebuffer", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::framebuffer, 8, Handle(Kind::Framebuffer), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyImage", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyImageView", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::imageView, 8, Handle(Kind::ImageView), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyInstance", 16, None, &[], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One).nullable(), f(F::pAllocator, 8, Skip, Pointer)]),
d("vkDestroyPipeline", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipeline, 8, Handle(Kind::Pipeline), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyPipelineCache", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyPipelineLayout", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineLayout, 8, Handle(Kind::PipelineLayout), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyPrivateDataSlot", 24, None, &[3, 75], &[("vkDestroyPrivateDataSlotEXT", &[75])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::privateDataSlot, 8, Handle(Kind::PrivateDataSlot), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyQueryPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyRenderPass", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::renderPass, 8, Handle(Kind::RenderPass), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySampler", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::sampler, 8, Handle(Kind::Sampler), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySamplerYcbcrConversion", 24, None, &[1, 184], &[("vkDestroySamplerYcbcrConversionKHR", &[184])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::ycbcrConversion, 8, Handle(Kind::SamplerYcbcrConversion), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySemaphore", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::semaphore, 8, Handle(Kind::Semaphore), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyShaderEXT", 24, None, &[90], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shader, 8, Handle(Kind::ShaderEXT), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyShaderModule", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shaderModule, 8, Handle(Kind::ShaderModule), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySurfaceKHR", 24, None, &[206], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::surface, 8, Handle(Kind::SurfaceKHR), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySwapchainKHR", 24, None, &[209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDeviceWaitIdle", 8, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One)]),
d("vkEndCommandBuffer", 8, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkFlushMappedMemoryRanges", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memoryRangeCount, 8, U32, One), f(F::pMemoryRanges, 16, Struct(&s::VkMappedMemoryRange), Array(Len::Field(1)))]),
d("vkFreeCommandBuffers", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::commandBufferCount, 16, U32, One), f(F::pCommandBuffers, 24, Handle(Kind::CommandBuffer), Array(Len::Field(2))).when(Rule::Always).nullable()]),
d("vkFreeDescriptorSets", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One), f(F::descriptorSetCount, 16, U32, One), f(F::pDescriptorSets, 24, Handle(Kind::DescriptorSet), Array(Len::Field(2))).when(Rule::Always).nullable()]),
d("vkFreeMemory", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkGetBufferDeviceAddress", 16, None, &[2, 119], &[("vkGetBufferDeviceAddressKHR", &[119])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferDeviceAddressInfo), Pointer)]),
d("vkGetBufferMemoryRequirements", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetBufferMemoryRequirements2", 24, None, &[1, 148], &[("vkGetBufferMemoryRequirements2KHR", &[148])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferMemoryRequirementsInfo2), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetBufferOpaqueCaptureAddress", 16, None, &[2, 119], &[("vkGetBufferOpaqueCaptureAddressKHR", &[119])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferDeviceAddressInfo), Pointer)]),
d("vkGetCalibratedTimestampsKHR", 40, None, &[12, 120], &[("vkGetCalibratedTimestampsEXT", &[12])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::timestampCount, 8, U32, One), f(F::pTimestampInfos, 16, Struct(&s::VkCalibratedTimestampInfoKHR), Array(Len::Field(1))), f(F::pTimestamps, 24, Skip, Pointer).output(), f(F::pMaxDeviation, 32, U64, Pointer).output()]),
d("vkGetDescriptorSetLayoutSupport", 24, None, &[1, 160], &[("vkGetDescriptorSetLayoutSupportKHR", &[160])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorSetLayoutCreateInfo), Pointer), f(F::pSupport, 16, Skip, Pointer).output()]),
d("vkGetDeviceBufferMemoryRequirements", 24, None, &[3, 161], &[("vkGetDeviceBufferMemoryRequirementsKHR", &[161])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceBufferMemoryRequirements), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetDeviceGroupPeerMemoryFeatures", 40, None, &[1, 130], &[("vkGetDeviceGroupPeerMemoryFeaturesKHR", &[130])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::heapIndex, 8, U32, One), f(F::localDeviceIndex, 16, U32, One), f(F::remoteDeviceIndex, 24, U32, One), f(F::pPeerMemoryFeatures, 32, Skip, Pointer).output()]),
d("vkGetDeviceGroupPresentCapabilitiesKHR", 16, None, &[130, 209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pDeviceGroupPresentCapabilities, 8, Skip, Pointer).output()]),
d("vkGetDeviceGroupSurfacePresentModesKHR", 24, None, &[130, 209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::surface, 8, Handle(Kind::SurfaceKHR), One), f(F::pModes, 16, Skip, Pointer).output()]),
d("vkGetDeviceImageMemoryRequirements", 24, None, &[3, 161], &[("vkGetDeviceImageMemoryRequirementsKHR", &[161])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageMemoryRequirements), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetDeviceImageSparseMemoryRequirements", 32, None, &[3, 161], &[("vkGetDeviceImageSparseMemoryRequirementsKHR", &[161])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageMemoryRequirements), Pointer), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetDeviceImageSubresourceLayout", 24, None, &[4, 162], &[("vkGetDeviceImageSubresourceLayoutKHR", &[162])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageSubresourceInfo), Pointer), f(F::pLayout, 16, Skip, Pointer).output()]),
d("vkGetDeviceMemoryCommitment", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::pCommittedMemoryInBytes, 16, Skip, Pointer).output()]),
d("vkGetDeviceMemoryOpaqueCaptureAddress", 16, None, &[2, 119], &[("vkGetDeviceMemoryOpaqueCaptureAddressKHR", &[119])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceMemoryOpaqueCaptureAddressInfo), Pointer)]),
d("vkGetDeviceQueue", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queueFamilyIndex, 8, U32, One), f(F::queueIndex, 16, U32, One), f(F::pQueue, 24, Handle(Kind::Queue), Pointer).output()]),
d("vkGetDeviceQueue2", 24, None, &[1], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pQueueInfo, 8, Struct(&s::VkDeviceQueueInfo2), Pointer), f(F::pQueue, 16, Handle(Kind::Queue), Pointer).output()]),
d("vkGetEventStatus", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkGetFenceFdKHR", 24, None, &[138], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkFenceGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetFenceStatus", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fence, 8, Handle(Kind::Fence), One)]),
d("vkGetImageMemoryRequirements", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetImageMemoryRequirements2", 24, None, &[1, 148], &[("vkGetImageMemoryRequirements2KHR", &[148])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkImageMemoryRequirementsInfo2), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetImageSparseMemoryRequirements", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetImageSparseMemoryRequirements2", 32, None, &[1, 148], &[("vkGetImageSparseMemoryRequirements2KHR", &[148])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkImageSparseMemoryRequirementsInfo2), Pointer), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetImageSubresourceLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSubresource, 16, Struct(&s::VkImageSubresource), Pointer), f(F::pLayout, 24, Skip, Pointer).output()]),
d("vkGetImageSubresourceLayout2", 32, None, &[4, 43, 162], &[("vkGetImageSubresourceLayout2EXT", &[43]), ("vkGetImageSubresourceLayout2KHR", &[162])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSubresource, 16, Struct(&s::VkImageSubresource2), Pointer), f(F::pLayout, 24, Skip, Pointer).output()]),
d("vkGetMemoryFdKHR", 24, None, &[141], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkMemoryGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetMemoryFdPropertiesKHR", 32, None, &[141], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::handleType, 8, Enum(&e::VkExternalMemoryHandleTypeFlagBits), One), f(F::fd, 16, Skip, One), f(F::pMemoryFdProperties, 24, Skip, Pointer).output()]),
d("vkGetMemoryHostPointerPropertiesEXT", 32, None, &[35], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::handleType, 8, Enum(&e::VkExternalMemoryHandleTypeFlagBits), One), f(F::pHostPointer, 16, Skip, Pointer), f(F::pMemoryHostPointerProperties, 24, Skip, Pointer).output()]),
d("vkGetPipelineCacheData", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One), f(F::pDataSize, 16, Skip, Pointer).output(), f(F::pData, 24, Skip, Pointer)]),
d("vkGetPrivateData", 40, None, &[3, 75], &[("vkGetPrivateDataEXT", &[75])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::objectType, 8, Enum(&e::VkObjectType), One), f(F::objectHandle, 16, AnyHandle, One), f(F::privateDataSlot, 24, Handle(Kind::PrivateDataSlot), One), f(F::pData, 32, Skip, Pointer)]),
d("vkGetQueryPoolResults", 64, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One), f(F::dataSize, 32, SIZE, One), f(F::pData, 40, Skip, Pointer).output(), f(F::stride, 48, U64, One), f(F::flags, 56, Flags(&e::VkQueryResultFlagBits), One)]),
d("vkGetRenderAreaGranularity", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::renderPass, 8, Handle(Kind::RenderPass), One), f(F::pGranularity, 16, Skip, Pointer).output()]),
d("vkGetRenderingAreaGranularity", 24, None, &[4, 162], &[("vkGetRenderingAreaGranularityKHR", &[162])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pRenderingAreaInfo, 8, Struct(&s::VkRenderingAreaInfo), Pointer), f(F::pGranularity, 16, Skip, Pointer).output()]),
d("vkGetSemaphoreCounterValue", 24, None, &[2, 213], &[("vkGetSemaphoreCounterValueKHR", &[213])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::semaphore, 8, Handle(Kind::Semaphore), One), f(F::pValue, 16, U64, Pointer).output()]),
d("vkGetSemaphoreFdKHR", 24, None, &[144], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkSemaphoreGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetShaderBinaryDataEXT", 32, None, &[90], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shader, 8, Handle(Kind::ShaderEXT), One), f(F::pDataSize, 16, Skip, Pointer).output(), f(F::pData, 24, Skip, Pointer)]),
d("vkGetSwapchainImagesKHR", 32, None, &[209], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::pSwapchainImageCount, 16, U32, Pointer).output(), f(F::pSwapchainImages, 24, Handle(Kind::Image), Array(Len::Field(2))).optional().nullable().output()]),
d("vkImportFenceFdKHR", 16, None, &[138], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pImportFenceFdInfo, 8, Struct(&s::VkImportFenceFdInfoKHR), Pointer)]),
d("vkImportSemaphoreFdKHR", 16, None, &[144], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pImportSemaphoreFdInfo, 8, Struct(&s::VkImportSemaphoreFdInfoKHR), Pointer)]),
d("vkInvalidateMappedMemoryRanges", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memoryRangeCount, 8, U32, One), f(F::pMemoryRanges, 16, Struct(&s::VkMappedMemoryRange), Array(Len::Field(1)))]),
d("vkMapMemory", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::offset, 16, U64, One), f(F::size, 24, U64, One), f(F::flags, 32, Flags(&e::VkMemoryMapFlagBits), One), f(F::ppData, 40, Skip, Pointer).output()]),
d("vkMapMemory2", 24, None, &[4, 166], &[("vkMapMemory2KHR", &[166])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pMemoryMapInfo, 8, Struct(&s::VkMemoryMapInfo), Pointer), f(F::ppData, 16, Skip, Pointer).output()]),
d("vkMergePipelineCaches", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::dstCache, 8, Handle(Kind::PipelineCache), One), f(F::srcCacheCount, 16, U32, One), f(F::pSrcCaches, 24, Handle(Kind::PipelineCache), Array(Len::Field(2)))]),
d("vkQueueBeginDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkQueueBindSparse", 32, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfo, 16, Struct(&s::VkBindSparseInfo), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueEndDebugUtilsLabelEXT", 8, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One)]),
d("vkQueueInsertDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkQueuePresentKHR", 16, None, &[209], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pPresentInfo, 8, Struct(&s::VkPresentInfoKHR), Pointer)]),
d("vkQueueSubmit", 32, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::submitCount, 8, U32, One), f(F::pSubmits, 16, Struct(&s::VkSubmitInfo), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueSubmit2", 32, None, &[3, 212], &[("vkQueueSubmit2KHR", &[212])], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::submitCount, 8, U32, One), f(F::pSubmits, 16, Struct(&s::VkSubmitInfo2), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueWaitIdle", 8, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One)]),
d("vkReleaseSwapchainImagesKHR", 16, None, &[99, 210], &[("vkReleaseSwapchainImagesEXT", &[99])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pReleaseInfo, 8, Struct(&s::VkReleaseSwapchainImagesInfoKHR), Pointer)]),
d("vkResetCommandBuffer", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::flags, 8, Flags(&e::VkCommandBufferResetFlagBits), One)]),
d("vkResetCommandPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::flags, 16, Flags(&e::VkCommandPoolResetFlagBits), One)]),
d("vkResetDescriptorPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One), f(F::flags, 16, U32, One)]),
d("vkResetEvent", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkResetFences", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fenceCount, 8, U32, One), f(F::pFences, 16, Handle(Kind::Fence), Array(Len::Field(1)))]),
d("vkResetQueryPool", 32, None, &[2, 44], &[("vkResetQueryPoolEXT", &[44])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One)]),
d("vkSetDebugUtilsObjectNameEXT", 16, None, &[19], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pNameInfo, 8, Struct(&s::VkDebugUtilsObjectNameInfoEXT), Pointer)]),
d("vkSetDebugUtilsObjectTagEXT", 16, None, &[19], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pTagInfo, 8, Struct(&s::VkDebugUtilsObjectTagInfoEXT), Pointer)]),
d("vkSetDeviceMemoryPriorityEXT", 24, None, &[64], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::priority, 16, F32, One)]),
d("vkSetEvent", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkSetHdrMetadataEXT", 32, None, &[41], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchainCount, 8, U32, One), f(F::pSwapchains, 16, Handle(Kind::SwapchainKHR), Array(Len::Field(1))), f(F::pMetadata, 24, Struct(&s::VkHdrMetadataEXT), Array(Len::Field(1)))]),
d("vkSetPrivateData", 40, None, &[3, 75], &[("vkSetPrivateDataEXT", &[75])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::objectType, 8, Enum(&e::VkObjectType), One), f(F::objectHandle, 16, AnyHandle, One), f(F::privateDataSlot, 24, Handle(Kind::PrivateDataSlot), One), f(F::data, 32, Skip, One)]),
d("vkSignalSemaphore", 16, None, &[2, 213], &[("vkSignalSemaphoreKHR", &[213])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pSignalInfo, 8, Struct(&s::VkSemaphoreSignalInfo), Pointer)]),
d("vkTransitionImageLayout", 24, None, &[4, 43], &[("vkTransitionImageLayoutEXT", &[43])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::transitionCount, 8, U32, One), f(F::pTransitions, 16, Struct(&s::VkHostImageLayoutTransitionInfo), Array(Len::Field(1)))]),
d("vkTrimCommandPool", 24, None, &[1, 158], &[("vkTrimCommandPoolKHR", &[158])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::flags, 16, U32, One)]),
d("vkUnmapMemory", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One)]),
d("vkUnmapMemory2", 16, None, &[4, 166], &[("vkUnmapMemory2KHR", &[166])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pMemoryUnmapInfo, 8, Struct(&s::VkMemoryUnmapInfo), Pointer)]),
d("vkUpdateDescriptorSetWithTemplate", 32, None, &[1, 129], &[("vkUpdateDescriptorSetWithTemplateKHR", &[129])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorSet, 8, Handle(Kind::DescriptorSet), One), f(F::descriptorUpdateTemplate, 16, Handle(Kind::DescriptorUpdateTemplate), One), f(F::pData, 24, Struct(&s::VkWriteDescriptorSet), Array(Len::Own))]),
d("vkUpdateDescriptorSets", 40, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorWriteCount, 8, U32, One), f(F::pDescriptorWrites, 16, Struct(&s::VkWriteDescriptorSet), Array(Len::Field(1))), f(F::descriptorCopyCount, 24, U32, One), f(F::pDescriptorCopies, 32, Struct(&s::VkCopyDescriptorSet), Array(Len::Field(3)))]),
d("vkWaitForFences", 40, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fenceCount, 8, U32, One), f(F::pFences, 16, Handle(Kind::Fence), Array(Len::Field(1))), f(F::waitAll, 24, Bool, One), f(F::timeout, 32, U64, One)]),
d("vkWaitForPresent2KHR", 24, None, &[175], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::pPresentWait2Info, 16, Struct(&s::VkPresentWait2InfoKHR), Pointer)]),
d("vkWaitForPresentKHR", 32, None, &[174], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::presentId, 16, U64, One), f(F::timeout, 24, U64, One)]),
d("vkWaitSemaphores", 24, None, &[2, 213], &[("vkWaitSemaphoresKHR", &[213])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pWaitInfo, 8, Struct(&s::VkSemaphoreWaitInfo), Pointer), f(F::timeout, 16, U64, One)]),
d("vkCmdBindDescriptorBufferEmbeddedSamplers2EXT", 16, None, &[163], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBindDescriptorBufferEmbeddedSamplersInfo, 8, Struct(&s::VkBindDescriptorBufferEmbeddedSamplersInfoEXT), Pointer)]),
d("vkCmdBindDescriptorBufferEmbeddedSamplersEXT", 32, None, &[26], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::set, 24, U32, One)]),
d("vkCmdBindDescriptorBuffersEXT", 24, None, &[26], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::bufferCount, 8, U32, One), f(F::pBindingInfos, 16, Struct(&s::VkDescriptorBufferBindingInfoEXT), Array(Len::Field(1)))]),
d("vkCmdBuildAccelerationStructuresIndirectKHR", 56, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::infoCount, 8, U32, One), f(F::pInfos, 16, Struct(&s::VkAccelerationStructureBuildGeometryInfoKHR), Array(Len::Field(1))), f(F::pIndirectDeviceAddresses, 24, U64, Array(Len::Field(1))), f(F::pIndirectStrides, 32, U32, Array(Len::Field(1))), f(F::ppMaxPrimitiveCounts, 40, U32, Array(Len::Own)), f(F::pScratchSizes, 48, U64, Array(Len::Field(1))).optional()]),
d("vkCmdBuildAccelerationStructuresKHR", 40, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::infoCount, 8, U32, One), f(F::pInfos, 16, Struct(&s::VkAccelerationStructureBuildGeometryInfoKHR), Array(Len::Field(1))), f(F::ppBuildRangeInfos, 24, Struct(&s::VkAccelerationStructureBuildRangeInfoKHR), Array(Len::Own)), f(F::pScratchSizes, 32, U64, Array(Len::Field(1))).optional()]),
d("vkCmdCopyAccelerationStructureKHR", 16, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pInfo, 8, Struct(&s::VkCopyAccelerationStructureInfoKHR), Pointer)]),
d("vkCmdCopyAccelerationStructureToMemoryKHR", 16, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pInfo, 8, Struct(&s::VkCopyAccelerationStructureToMemoryInfoKHR), Pointer)]),
d("vkCmdCopyMemoryToAccelerationStructureKHR", 16, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pInfo, 8, Struct(&s::VkCopyMemoryToAccelerationStructureInfoKHR), Pointer)]),
d("vkCmdExecuteGeneratedCommandsEXT", 24, None, &[28], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::isPreprocessed, 8, Bool, One), f(F::pGeneratedCommandsInfo, 16, Struct(&s::VkGeneratedCommandsInfoEXT), Pointer)]),
d("vkCmdPreprocessGeneratedCommandsEXT", 24, None, &[28], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pGeneratedCommandsInfo, 8, Struct(&s::VkGeneratedCommandsInfoEXT), Pointer), f(F::stateCommandBuffer, 16, Handle(Kind::CommandBuffer), One)]),
d("vkCmdSetDescriptorBufferOffsets2EXT", 16, None, &[163], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSetDescriptorBufferOffsetsInfo, 8, Struct(&s::VkSetDescriptorBufferOffsetsInfoEXT), Pointer)]),
d("vkCmdSetDescriptorBufferOffsetsEXT", 56, None, &[26], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::firstSet, 24, U32, One), f(F::setCount, 32, U32, One), f(F::pBufferIndices, 40, U32, Array(Len::Field(4))), f(F::pOffsets, 48, U64, Array(Len::Field(4)))]),
d("vkCmdSetRayTracingPipelineStackSizeKHR", 16, None, &[179], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineStackSize, 8, U32, One)]),
d("vkCmdTraceRaysIndirect2KHR", 16, None, &[178], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::indirectDeviceAddress, 8, U64, One)]),
d("vkCmdTraceRaysIndirectKHR", 48, None, &[179], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRaygenShaderBindingTable, 8, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pMissShaderBindingTable, 16, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pHitShaderBindingTable, 24, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pCallableShaderBindingTable, 32, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::indirectDeviceAddress, 40, U64, One)]),
d("vkCmdTraceRaysKHR", 64, None, &[179], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRaygenShaderBindingTable, 8, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pMissShaderBindingTable, 16, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pHitShaderBindingTable, 24, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::pCallableShaderBindingTable, 32, Struct(&s::VkStridedDeviceAddressRegionKHR), Pointer), f(F::width, 40, U32, One), f(F::height, 48, U32, One), f(F::depth, 56, U32, One)]),
d("vkCmdWriteAccelerationStructuresPropertiesKHR", 48, None, &[117], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::accelerationStructureCount, 8, U32, One), f(F::pAccelerationStructures, 16, Handle(Kind::AccelerationStructureKHR), Array(Len::Field(1))), f(F::queryType, 24, Enum(&e::VkQueryType), One), f(F::queryPool, 32, Handle(Kind::QueryPool), One), f(F::firstQuery, 40, U32, One)]),
d("vkCreateAccelerationStructureKHR", 32, None, &[117], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkAccelerationStructureCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pAccelerationStructure, 24, Handle(Kind::AccelerationStructureKHR), Pointer).output()]),
d("vkCreateIndirectCommandsLayoutEXT", 32, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkIndirectCommandsLayoutCreateInfoEXT), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pIndirectCommandsLayout, 24, Handle(Kind::IndirectCommandsLayoutEXT), Pointer).output()]),
d("vkCreateIndirectExecutionSetEXT", 32, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkIndirectExecutionSetCreateInfoEXT), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pIndirectExecutionSet, 24, Handle(Kind::IndirectExecutionSetEXT), Pointer).output()]),
d("vkCreateRayTracingPipelinesKHR", 56, None, &[179], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::deferredOperation, 8, Skip, One).nullable(), f(F::pipelineCache, 16, Handle(Kind::PipelineCache), One).nullable(), f(F::createInfoCount, 24, U32, One), f(F::pCreateInfos, 32, Struct(&s::VkRayTracingPipelineCreateInfoKHR), Array(Len::Field(3))), f(F::pAllocator, 40, Skip, Pointer), f(F::pPipelines, 48, Handle(Kind::Pipeline), Array(Len::Field(3))).output()]),
d("vkDestroyAccelerationStructureKHR", 24, None, &[117], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::accelerationStructure, 8, Handle(Kind::AccelerationStructureKHR), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyIndirectCommandsLayoutEXT", 24, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::indirectCommandsLayout, 8, Handle(Kind::IndirectCommandsLayoutEXT), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyIndirectExecutionSetEXT", 24, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::indirectExecutionSet, 8, Handle(Kind::IndirectExecutionSetEXT), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkGetAccelerationStructureBuildSizesKHR", 40, None, &[117], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buildType, 8, Enum(&e::VkAccelerationStructureBuildTypeKHR), One), f(F::pBuildInfo, 16, Struct(&s::VkAccelerationStructureBuildGeometryInfoKHR), Pointer), f(F::pMaxPrimitiveCounts, 24, U32, Array(Len::Inside(2, F::geometryCount))).optional(), f(F::pSizeInfo, 32, Skip, Pointer).output()]),
d("vkGetAccelerationStructureDeviceAddressKHR", 16, None, &[117], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkAccelerationStructureDeviceAddressInfoKHR), Pointer)]),
d("vkGetDescriptorEXT", 32, None, &[26], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pDescriptorInfo, 8, Struct(&s::VkDescriptorGetInfoEXT), Pointer), f(F::dataSize, 16, SIZE, One), f(F::pDescriptor, 24, Byte, Array(Len::Field(2))).output()]),
d("vkGetDescriptorSetLayoutBindingOffsetEXT", 40, None, &[26], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::layout, 8, Handle(Kind::DescriptorSetLayout), One), f(F::binding, 16, U32, One), f(F::pOffset, 24, U64, Pointer).output(), f(F::descriptorStride, 32, U64, One)]),
d("vkGetDescriptorSetLayoutSizeEXT", 24, None, &[26], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::layout, 8, Handle(Kind::DescriptorSetLayout), One), f(F::pLayoutSizeInBytes, 16, U64, Pointer).output()]),
d("vkGetDeviceAccelerationStructureCompatibilityKHR", 24, None, &[117], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pVersionInfo, 8, Struct(&s::VkAccelerationStructureVersionInfoKHR), Pointer), f(F::pCompatibility, 16, Skip, Pointer).output()]),
d("vkGetGeneratedCommandsMemoryRequirementsEXT", 24, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkGeneratedCommandsMemoryRequirementsInfoEXT), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetRayTracingShaderGroupHandlesKHR", 48, None, &[179], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipeline, 8, Handle(Kind::Pipeline), One), f(F::firstGroup, 16, U32, One), f(F::groupCount, 24, U32, One), f(F::dataSize, 32, SIZE, One), f(F::pData, 40, Byte, Array(Len::Field(4))).output()]),
d("vkGetRayTracingShaderGroupStackSizeKHR", 32, None, &[179], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipeline, 8, Handle(Kind::Pipeline), One), f(F::group, 16, U32, One), f(F::groupShader, 24, Enum(&e::VkShaderGroupShaderKHR), One)]),
d("vkUpdateIndirectExecutionSetPipelineEXT", 32, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::indirectExecutionSet, 8, Handle(Kind::IndirectExecutionSetEXT), One), f(F::executionSetWriteCount, 16, U32, One), f(F::pExecutionSetWrites, 24, Struct(&s::VkWriteIndirectExecutionSetPipelineEXT), Array(Len::Field(2)))]),
d("vkUpdateIndirectExecutionSetShaderEXT", 32, None, &[28], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::indirectExecutionSet, 8, Handle(Kind::IndirectExecutionSetEXT), One), f(F::executionSetWriteCount, 16, U32, One), f(F::pExecutionSetWrites, 24, Struct(&s::VkWriteIndirectExecutionSetShaderEXT), Array(Len::Field(2)))]),
d("vkCreateWin32SurfaceKHR", 32, None, &[220], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkWin32SurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
];
/// Gives `$callback` every recorded call with its machine-level signature, in id order.
#[macro_export]
macro_rules! for_each_call { ($callback:ident) => { $callback! {
vkAcquireNextImage2KHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkAcquireNextImageKHR(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u64, a5: $crate::Word) -> i32;
vkAllocateCommandBuffers(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkAllocateDescriptorSets(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkAllocateMemory(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkBeginCommandBuffer(a0: $crate::Word, a1: $crate::Word) -> i32;
vkBindBufferMemory(a0: $crate::Word, a1: u64, a2: u64, a3: u64) -> i32;
vkBindBufferMemory2(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkBindImageMemory(a0: $crate::Word, a1: u64, a2: u64, a3: u64) -> i32;
vkBindImageMemory2(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkCmdBeginConditionalRenderingEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdBeginDebugUtilsLabelEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdBeginQuery(a0: $crate::Word, a1: u64, a2: u32, a3: u32) -> ();
vkCmdBeginQueryIndexedEXT(a0: $crate::Word, a1: u64, a2: u32, a3: u32, a4: u32) -> ();
vkCmdBeginRenderPass(a0: $crate::Word, a1: $crate::Word, a2: u32) -> ();
vkCmdBeginRenderPass2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkCmdBeginRendering(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdBeginTransformFeedbackEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word, a4: $crate::Word) -> ();
vkCmdBindDescriptorSets(a0: $crate::Word, a1: u32, a2: u64, a3: u32, a4: u32, a5: $crate::Word, a6: u32, a7: $crate::Word) -> ();
vkCmdBindDescriptorSets2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdBindIndexBuffer(a0: $crate::Word, a1: u64, a2: u64, a3: u32) -> ();
vkCmdBindIndexBuffer2(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u32) -> ();
vkCmdBindPipeline(a0: $crate::Word, a1: u32, a2: u64) -> ();
vkCmdBindShadersEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word) -> ();
vkCmdBindTransformFeedbackBuffersEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word, a4: $crate::Word, a5: $crate::Word) -> ();
vkCmdBindVertexBuffers(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word, a4: $crate::Word) -> ();
vkCmdBindVertexBuffers2(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word, a4: $crate::Word, a5: $crate::Word, a6: $crate::Word) -> ();
vkCmdBlitImage(a0: $crate::Word, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: $crate::Word, a7: u32) -> ();
vkCmdBlitImage2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdClearAttachments(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: $crate::Word) -> ();
vkCmdClearColorImage(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word, a4: u32, a5: $crate::Word) -> ();
vkCmdClearDepthStencilImage(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word, a4: u32, a5: $crate::Word) -> ();
vkCmdCopyBuffer(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: $crate::Word) -> ();
vkCmdCopyBuffer2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyBufferToImage(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: u32, a5: $crate::Word) -> ();
vkCmdCopyBufferToImage2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyImage(a0: $crate::Word, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: $crate::Word) -> ();
vkCmdCopyImage2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyImageToBuffer(a0: $crate::Word, a1: u64, a2: u32, a3: u64, a4: u32, a5: $crate::Word) -> ();
vkCmdCopyImageToBuffer2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyQueryPoolResults(a0: $crate::Word, a1: u64, a2: u32, a3: u32, a4: u64, a5: u64, a6: u64, a7: u32) -> ();
vkCmdDebugMarkerBeginEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdDebugMarkerEndEXT(a0: $crate::Word) -> ();
vkCmdDebugMarkerInsertEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdDispatch(a0: $crate::Word, a1: u32, a2: u32, a3: u32) -> ();
vkCmdDispatchBase(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32, a6: u32) -> ();
vkCmdDispatchIndirect(a0: $crate::Word, a1: u64, a2: u64) -> ();
vkCmdDraw(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: u32) -> ();
vkCmdDrawIndexed(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32) -> ();
vkCmdDrawIndexedIndirect(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawIndexedIndirectCount(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawIndirect(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawIndirectByteCountEXT(a0: $crate::Word, a1: u32, a2: u32, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawIndirectCount(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawMeshTasksEXT(a0: $crate::Word, a1: u32, a2: u32, a3: u32) -> ();
vkCmdDrawMeshTasksIndirectCountEXT(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawMeshTasksIndirectEXT(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawMultiEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: u32, a5: u32) -> ();
vkCmdDrawMultiIndexedEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: u32, a5: u32, a6: $crate::Word) -> ();
vkCmdEndConditionalRenderingEXT(a0: $crate::Word) -> ();
vkCmdEndDebugUtilsLabelEXT(a0: $crate::Word) -> ();
vkCmdEndQuery(a0: $crate::Word, a1: u64, a2: u32) -> ();
vkCmdEndQueryIndexedEXT(a0: $crate::Word, a1: u64, a2: u32, a3: u32) -> ();
vkCmdEndRenderPass(a0: $crate::Word) -> ();
vkCmdEndRenderPass2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdEndRendering(a0: $crate::Word) -> ();
vkCmdEndTransformFeedbackEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word, a4: $crate::Word) -> ();
vkCmdExecuteCommands(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdFillBuffer(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u32) -> ();
vkCmdInsertDebugUtilsLabelEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdNextSubpass(a0: $crate::Word, a1: u32) -> ();
vkCmdNextSubpass2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkCmdPipelineBarrier(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: u32, a5: $crate::Word, a6: u32, a7: $crate::Word, a8: u32, a9: $crate::Word) -> ();
vkCmdPipelineBarrier2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdPushConstants(a0: $crate::Word, a1: u64, a2: u32, a3: u32, a4: u32, a5: $crate::Word) -> ();
vkCmdPushConstants2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdPushDescriptorSet(a0: $crate::Word, a1: u32, a2: u64, a3: u32, a4: u32, a5: $crate::Word) -> ();
vkCmdPushDescriptorSet2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdPushDescriptorSetWithTemplate(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: $crate::Word) -> ();
vkCmdPushDescriptorSetWithTemplate2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdResetEvent(a0: $crate::Word, a1: u64, a2: u32) -> ();
vkCmdResetEvent2(a0: $crate::Word, a1: u64, a2: u64) -> ();
vkCmdResetQueryPool(a0: $crate::Word, a1: u64, a2: u32, a3: u32) -> ();
vkCmdResolveImage(a0: $crate::Word, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: $crate::Word) -> ();
vkCmdResolveImage2(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetAlphaToCoverageEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetAlphaToOneEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetAttachmentFeedbackLoopEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetBlendConstants(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetColorBlendAdvancedEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetColorBlendEnableEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetColorBlendEquationEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetColorWriteEnableEXT(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdSetColorWriteMaskEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetConservativeRasterizationModeEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetCullMode(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthBias(a0: $crate::Word, a1: f32, a2: f32, a3: f32) -> ();
vkCmdSetDepthBias2EXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetDepthBiasEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthBounds(a0: $crate::Word, a1: f32, a2: f32) -> ();
vkCmdSetDepthBoundsTestEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthClampEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthClampRangeEXT(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdSetDepthClipEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthClipNegativeOneToOneEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthCompareOp(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthTestEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDepthWriteEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDeviceMask(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDiscardRectangleEXT(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetDiscardRectangleEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetDiscardRectangleModeEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetEvent(a0: $crate::Word, a1: u64, a2: u32) -> ();
vkCmdSetEvent2(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkCmdSetExtraPrimitiveOverestimationSizeEXT(a0: $crate::Word, a1: f32) -> ();
vkCmdSetFragmentShadingRateKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkCmdSetFrontFace(a0: $crate::Word, a1: u32) -> ();
vkCmdSetLineRasterizationModeEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetLineStipple(a0: $crate::Word, a1: u32, a2: u16) -> ();
vkCmdSetLineStippleEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetLineWidth(a0: $crate::Word, a1: f32) -> ();
vkCmdSetLogicOpEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetLogicOpEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetPatchControlPointsEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetPolygonModeEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetPrimitiveRestartEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetPrimitiveTopology(a0: $crate::Word, a1: u32) -> ();
vkCmdSetProvokingVertexModeEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetRasterizationSamplesEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetRasterizationStreamEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetRasterizerDiscardEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetRenderingAttachmentLocations(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetRenderingInputAttachmentIndices(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetSampleLocationsEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetSampleLocationsEnableEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetSampleMaskEXT(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdSetScissor(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetScissorWithCount(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdSetStencilCompareMask(a0: $crate::Word, a1: u32, a2: u32) -> ();
vkCmdSetStencilOp(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32) -> ();
vkCmdSetStencilReference(a0: $crate::Word, a1: u32, a2: u32) -> ();
vkCmdSetStencilTestEnable(a0: $crate::Word, a1: u32) -> ();
vkCmdSetStencilWriteMask(a0: $crate::Word, a1: u32, a2: u32) -> ();
vkCmdSetTessellationDomainOriginEXT(a0: $crate::Word, a1: u32) -> ();
vkCmdSetVertexInputEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: $crate::Word) -> ();
vkCmdSetViewport(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkCmdSetViewportWithCount(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdUpdateBuffer(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: $crate::Word) -> ();
vkCmdWaitEvents(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: u32, a5: u32, a6: $crate::Word, a7: u32, a8: $crate::Word, a9: u32, a10: $crate::Word) -> ();
vkCmdWaitEvents2(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word) -> ();
vkCmdWriteTimestamp(a0: $crate::Word, a1: u32, a2: u64, a3: u32) -> ();
vkCmdWriteTimestamp2(a0: $crate::Word, a1: u64, a2: u64, a3: u32) -> ();
vkCopyImageToImage(a0: $crate::Word, a1: $crate::Word) -> i32;
vkCopyImageToMemory(a0: $crate::Word, a1: $crate::Word) -> i32;
vkCopyMemoryToImage(a0: $crate::Word, a1: $crate::Word) -> i32;
vkCreateBuffer(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateBufferView(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateCommandPool(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateComputePipelines(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word, a4: $crate::Word, a5: $crate::Word) -> i32;
vkCreateDescriptorPool(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateDescriptorSetLayout(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateDescriptorUpdateTemplate(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateDevice(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateEvent(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateFence(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateFramebuffer(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateGraphicsPipelines(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word, a4: $crate::Word, a5: $crate::Word) -> i32;
vkCreateHeadlessSurfaceEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateImage(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateImageView(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateInstance(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkCreatePipelineCache(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreatePipelineLayout(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreatePrivateDataSlot(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateQueryPool(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateRenderPass(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateRenderPass2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateSampler(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateSamplerYcbcrConversion(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateSemaphore(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateShaderModule(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateShadersEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word) -> i32;
vkCreateSwapchainKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateWaylandSurfaceKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateXcbSurfaceKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateXlibSurfaceKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkDebugMarkerSetObjectNameEXT(a0: $crate::Word, a1: $crate::Word) -> i32;
vkDebugMarkerSetObjectTagEXT(a0: $crate::Word, a1: $crate::Word) -> i32;
vkDestroyBuffer(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyBufferView(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyCommandPool(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyDescriptorPool(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyDescriptorSetLayout(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyDescriptorUpdateTemplate(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyDevice(a0: $crate::Word, a1: $crate::Word) -> ();
vkDestroyEvent(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyFence(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyFramebuffer(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyImage(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyImageView(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyInstance(a0: $crate::Word, a1: $crate::Word) -> ();
vkDestroyPipeline(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyPipelineCache(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyPipelineLayout(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyPrivateDataSlot(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyQueryPool(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyRenderPass(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroySampler(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroySamplerYcbcrConversion(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroySemaphore(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyShaderEXT(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyShaderModule(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroySurfaceKHR(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroySwapchainKHR(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDeviceWaitIdle(a0: $crate::Word) -> i32;
vkEndCommandBuffer(a0: $crate::Word) -> i32;
vkFlushMappedMemoryRanges(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkFreeCommandBuffers(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> ();
vkFreeDescriptorSets(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> i32;
vkFreeMemory(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetBufferDeviceAddress(a0: $crate::Word, a1: $crate::Word) -> u64;
vkGetBufferMemoryRequirements(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetBufferMemoryRequirements2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetBufferOpaqueCaptureAddress(a0: $crate::Word, a1: $crate::Word) -> u64;
vkGetCalibratedTimestampsKHR(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word) -> i32;
vkGetDescriptorSetLayoutSupport(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetDeviceBufferMemoryRequirements(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetDeviceGroupPeerMemoryFeatures(a0: $crate::Word, a1: u32, a2: u32, a3: u32, a4: $crate::Word) -> ();
vkGetDeviceGroupPresentCapabilitiesKHR(a0: $crate::Word, a1: $crate::Word) -> i32;
vkGetDeviceGroupSurfacePresentModesKHR(a0: $crate::Word, a1: u64, a2: $crate::Word) -> i32;
vkGetDeviceImageMemoryRequirements(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetDeviceImageSparseMemoryRequirements(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetDeviceImageSubresourceLayout(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetDeviceMemoryCommitment(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetDeviceMemoryOpaqueCaptureAddress(a0: $crate::Word, a1: $crate::Word) -> u64;
vkGetDeviceQueue(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> ();
vkGetDeviceQueue2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetEventStatus(a0: $crate::Word, a1: u64) -> i32;
vkGetFenceFdKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkGetFenceStatus(a0: $crate::Word, a1: u64) -> i32;
vkGetImageMemoryRequirements(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetImageMemoryRequirements2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetImageSparseMemoryRequirements(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetImageSparseMemoryRequirements2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetImageSubresourceLayout(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetImageSubresourceLayout2(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetMemoryFdKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkGetMemoryFdPropertiesKHR(a0: $crate::Word, a1: u32, a2: u32, a3: $crate::Word) -> i32;
vkGetMemoryHostPointerPropertiesEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word) -> i32;
vkGetPipelineCacheData(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> i32;
vkGetPrivateData(a0: $crate::Word, a1: u32, a2: u64, a3: u64, a4: $crate::Word) -> ();
vkGetQueryPoolResults(a0: $crate::Word, a1: u64, a2: u32, a3: u32, a4: $crate::Word, a5: $crate::Word, a6: u64, a7: u32) -> i32;
vkGetRenderAreaGranularity(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetRenderingAreaGranularity(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetSemaphoreCounterValue(a0: $crate::Word, a1: u64, a2: $crate::Word) -> i32;
vkGetSemaphoreFdKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkGetShaderBinaryDataEXT(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> i32;
vkGetSwapchainImagesKHR(a0: $crate::Word, a1: u64, a2: $crate::Word, a3: $crate::Word) -> i32;
vkImportFenceFdKHR(a0: $crate::Word, a1: $crate::Word) -> i32;
vkImportSemaphoreFdKHR(a0: $crate::Word, a1: $crate::Word) -> i32;
vkInvalidateMappedMemoryRanges(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkMapMemory(a0: $crate::Word, a1: u64, a2: u64, a3: u64, a4: u32, a5: $crate::Word) -> i32;
vkMapMemory2(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> i32;
vkMergePipelineCaches(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> i32;
vkQueueBeginDebugUtilsLabelEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkQueueBindSparse(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u64) -> i32;
vkQueueEndDebugUtilsLabelEXT(a0: $crate::Word) -> ();
vkQueueInsertDebugUtilsLabelEXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkQueuePresentKHR(a0: $crate::Word, a1: $crate::Word) -> i32;
vkQueueSubmit(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u64) -> i32;
vkQueueSubmit2(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u64) -> i32;
vkQueueWaitIdle(a0: $crate::Word) -> i32;
vkReleaseSwapchainImagesKHR(a0: $crate::Word, a1: $crate::Word) -> i32;
vkResetCommandBuffer(a0: $crate::Word, a1: u32) -> i32;
vkResetCommandPool(a0: $crate::Word, a1: u64, a2: u32) -> i32;
vkResetDescriptorPool(a0: $crate::Word, a1: u64, a2: u32) -> i32;
vkResetEvent(a0: $crate::Word, a1: u64) -> i32;
vkResetFences(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkResetQueryPool(a0: $crate::Word, a1: u64, a2: u32, a3: u32) -> ();
vkSetDebugUtilsObjectNameEXT(a0: $crate::Word, a1: $crate::Word) -> i32;
vkSetDebugUtilsObjectTagEXT(a0: $crate::Word, a1: $crate::Word) -> i32;
vkSetDeviceMemoryPriorityEXT(a0: $crate::Word, a1: u64, a2: f32) -> ();
vkSetEvent(a0: $crate::Word, a1: u64) -> i32;
vkSetHdrMetadataEXT(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word) -> ();
vkSetPrivateData(a0: $crate::Word, a1: u32, a2: u64, a3: u64, a4: u64) -> i32;
vkSignalSemaphore(a0: $crate::Word, a1: $crate::Word) -> i32;
vkTransitionImageLayout(a0: $crate::Word, a1: u32, a2: $crate::Word) -> i32;
vkTrimCommandPool(a0: $crate::Word, a1: u64, a2: u32) -> ();
vkUnmapMemory(a0: $crate::Word, a1: u64) -> ();
vkUnmapMemory2(a0: $crate::Word, a1: $crate::Word) -> i32;
vkUpdateDescriptorSetWithTemplate(a0: $crate::Word, a1: u64, a2: u64, a3: $crate::Word) -> ();
vkUpdateDescriptorSets(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: $crate::Word) -> ();
vkWaitForFences(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: u64) -> i32;
vkWaitForPresent2KHR(a0: $crate::Word, a1: u64, a2: $crate::Word) -> i32;
vkWaitForPresentKHR(a0: $crate::Word, a1: u64, a2: u64, a3: u64) -> i32;
vkWaitSemaphores(a0: $crate::Word, a1: $crate::Word, a2: u64) -> i32;
vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdBindDescriptorBufferEmbeddedSamplersEXT(a0: $crate::Word, a1: u32, a2: u64, a3: u32) -> ();
vkCmdBindDescriptorBuffersEXT(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdBuildAccelerationStructuresIndirectKHR(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word, a5: $crate::Word) -> ();
vkCmdBuildAccelerationStructuresKHR(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word) -> ();
vkCmdCopyAccelerationStructureKHR(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyAccelerationStructureToMemoryKHR(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdCopyMemoryToAccelerationStructureKHR(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdExecuteGeneratedCommandsEXT(a0: $crate::Word, a1: u32, a2: $crate::Word) -> ();
vkCmdPreprocessGeneratedCommandsEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkCmdSetDescriptorBufferOffsets2EXT(a0: $crate::Word, a1: $crate::Word) -> ();
vkCmdSetDescriptorBufferOffsetsEXT(a0: $crate::Word, a1: u32, a2: u64, a3: u32, a4: u32, a5: $crate::Word, a6: $crate::Word) -> ();
vkCmdSetRayTracingPipelineStackSizeKHR(a0: $crate::Word, a1: u32) -> ();
vkCmdTraceRaysIndirect2KHR(a0: $crate::Word, a1: u64) -> ();
vkCmdTraceRaysIndirectKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word, a5: u64) -> ();
vkCmdTraceRaysKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word, a5: u32, a6: u32, a7: u32) -> ();
vkCmdWriteAccelerationStructuresPropertiesKHR(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: u32, a4: u64, a5: u32) -> ();
vkCreateAccelerationStructureKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateIndirectCommandsLayoutEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateIndirectExecutionSetEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
vkCreateRayTracingPipelinesKHR(a0: $crate::Word, a1: u64, a2: u64, a3: u32, a4: $crate::Word, a5: $crate::Word, a6: $crate::Word) -> i32;
vkDestroyAccelerationStructureKHR(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyIndirectCommandsLayoutEXT(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkDestroyIndirectExecutionSetEXT(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetAccelerationStructureBuildSizesKHR(a0: $crate::Word, a1: u32, a2: $crate::Word, a3: $crate::Word, a4: $crate::Word) -> ();
vkGetAccelerationStructureDeviceAddressKHR(a0: $crate::Word, a1: $crate::Word) -> u64;
vkGetDescriptorEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> ();
vkGetDescriptorSetLayoutBindingOffsetEXT(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> ();
vkGetDescriptorSetLayoutSizeEXT(a0: $crate::Word, a1: u64, a2: $crate::Word) -> ();
vkGetDeviceAccelerationStructureCompatibilityKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetGeneratedCommandsMemoryRequirementsEXT(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word) -> ();
vkGetRayTracingShaderGroupHandlesKHR(a0: $crate::Word, a1: u64, a2: u32, a3: u32, a4: $crate::Word, a5: $crate::Word) -> i32;
vkGetRayTracingShaderGroupStackSizeKHR(a0: $crate::Word, a1: u64, a2: u32, a3: u32) -> u64;
vkUpdateIndirectExecutionSetPipelineEXT(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> ();
vkUpdateIndirectExecutionSetShaderEXT(a0: $crate::Word, a1: u64, a2: u32, a3: $crate::Word) -> ();
vkCreateWin32SurfaceKHR(a0: $crate::Word, a1: $crate::Word, a2: $crate::Word, a3: $crate::Word) -> i32;
} } }
