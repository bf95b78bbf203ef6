// Generated from the Vulkan registry by `make tables`. Do not edit.
use super::shorthand::*;
use super::{enums as e, structs as s};
pub static PARAMS: [StructDef; 296] = [
d("vkAcquireNextImage2KHR", 24, None, &[125, 199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAcquireInfo, 8, Struct(&s::VkAcquireNextImageInfoKHR), Pointer), f(F::pImageIndex, 16, U32, Pointer).output()]),
d("vkAcquireNextImageKHR", 48, None, &[199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::timeout, 16, U64, One), f(F::semaphore, 24, Handle(Kind::Semaphore), One).nullable(), f(F::fence, 32, Handle(Kind::Fence), One).nullable(), f(F::pImageIndex, 40, U32, Pointer).output()]),
d("vkAllocateCommandBuffers", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkCommandBufferAllocateInfo), Pointer), f(F::pCommandBuffers, 16, Handle(Kind::CommandBuffer), Array(Len::Inside(1, F::commandBufferCount))).output()]),
d("vkAllocateDescriptorSets", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkDescriptorSetAllocateInfo), Pointer), f(F::pDescriptorSets, 16, Handle(Kind::DescriptorSet), Array(Len::Inside(1, F::descriptorSetCount))).output()]),
d("vkAllocateMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pAllocateInfo, 8, Struct(&s::VkMemoryAllocateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pMemory, 24, Handle(Kind::DeviceMemory), Pointer).output()]),
d("vkBeginCommandBuffer", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBeginInfo, 8, Struct(&s::VkCommandBufferBeginInfo), Pointer)]),
d("vkBindBufferMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::memory, 16, Handle(Kind::DeviceMemory), One), f(F::memoryOffset, 24, U64, One)]),
d("vkBindBufferMemory2", 24, None, &[1, 114], &[("vkBindBufferMemory2KHR", &[114])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfos, 16, Struct(&s::VkBindBufferMemoryInfo), Array(Len::Field(1)))]),
d("vkBindImageMemory", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::memory, 16, Handle(Kind::DeviceMemory), One), f(F::memoryOffset, 24, U64, One)]),
d("vkBindImageMemory2", 24, None, &[1, 114], &[("vkBindImageMemory2KHR", &[114])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfos, 16, Struct(&s::VkBindImageMemoryInfo), Array(Len::Field(1)))]),
d("vkCmdBeginConditionalRenderingEXT", 16, None, &[14], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pConditionalRenderingBegin, 8, Struct(&s::VkConditionalRenderingBeginInfoEXT), Pointer)]),
d("vkCmdBeginDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkCmdBeginQuery", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::flags, 24, Flags(&e::VkQueryControlFlagBits), One)]),
d("vkCmdBeginQueryIndexedEXT", 40, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::flags, 24, Flags(&e::VkQueryControlFlagBits), One), f(F::index, 32, U32, One)]),
d("vkCmdBeginRenderPass", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderPassBegin, 8, Struct(&s::VkRenderPassBeginInfo), Pointer), f(F::contents, 16, Enum(&e::VkSubpassContents), One)]),
d("vkCmdBeginRenderPass2", 24, None, &[2, 120], &[("vkCmdBeginRenderPass2KHR", &[120])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderPassBegin, 8, Struct(&s::VkRenderPassBeginInfo), Pointer), f(F::pSubpassBeginInfo, 16, Struct(&s::VkSubpassBeginInfo), Pointer)]),
d("vkCmdBeginRendering", 16, None, &[3, 129], &[("vkCmdBeginRenderingKHR", &[129])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pRenderingInfo, 8, Struct(&s::VkRenderingInfo), Pointer)]),
d("vkCmdBeginTransformFeedbackEXT", 40, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstCounterBuffer, 8, U32, One), f(F::counterBufferCount, 16, U32, One), f(F::pCounterBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).optional().nullable(), f(F::pCounterBufferOffsets, 32, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBindDescriptorSets", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::firstSet, 24, U32, One), f(F::descriptorSetCount, 32, U32, One), f(F::pDescriptorSets, 40, Handle(Kind::DescriptorSet), Array(Len::Field(4))).nullable(), f(F::dynamicOffsetCount, 48, U32, One), f(F::pDynamicOffsets, 56, U32, Array(Len::Field(6)))]),
d("vkCmdBindDescriptorSets2", 16, None, &[4, 158], &[("vkCmdBindDescriptorSets2KHR", &[158])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBindDescriptorSetsInfo, 8, Struct(&s::VkBindDescriptorSetsInfo), Pointer)]),
d("vkCmdBindIndexBuffer", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::offset, 16, U64, One), f(F::indexType, 24, Enum(&e::VkIndexType), One)]),
d("vkCmdBindIndexBuffer2", 40, None, &[4, 157], &[("vkCmdBindIndexBuffer2KHR", &[157])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::offset, 16, U64, One), f(F::size, 24, U64, One), f(F::indexType, 32, Enum(&e::VkIndexType), One)]),
d("vkCmdBindPipeline", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::pipeline, 16, Handle(Kind::Pipeline), One)]),
d("vkCmdBindShadersEXT", 32, None, &[87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stageCount, 8, U32, One), f(F::pStages, 16, Enum(&e::VkShaderStageFlagBits), Array(Len::Field(1))), f(F::pShaders, 24, Handle(Kind::ShaderEXT), Array(Len::Field(1))).optional().nullable()]),
d("vkCmdBindTransformFeedbackBuffersEXT", 48, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))), f(F::pOffsets, 32, U64, Array(Len::Field(2))), f(F::pSizes, 40, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBindVertexBuffers", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).nullable(), f(F::pOffsets, 32, U64, Array(Len::Field(2)))]),
d("vkCmdBindVertexBuffers2", 56, None, &[3, 29, 87], &[("vkCmdBindVertexBuffers2EXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstBinding, 8, U32, One), f(F::bindingCount, 16, U32, One), f(F::pBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).nullable(), f(F::pOffsets, 32, U64, Array(Len::Field(2))), f(F::pSizes, 40, U64, Array(Len::Field(2))).optional(), f(F::pStrides, 48, U64, Array(Len::Field(2))).optional()]),
d("vkCmdBlitImage", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageBlit), Array(Len::Field(5))), f(F::filter, 56, Enum(&e::VkFilter), One)]),
d("vkCmdBlitImage2", 16, None, &[3, 119], &[("vkCmdBlitImage2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pBlitImageInfo, 8, Struct(&s::VkBlitImageInfo2), Pointer)]),
d("vkCmdClearAttachments", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::attachmentCount, 8, U32, One), f(F::pAttachments, 16, Struct(&s::VkClearAttachment), Array(Len::Field(1))), f(F::rectCount, 24, U32, One), f(F::pRects, 32, Struct(&s::VkClearRect), Array(Len::Field(3)))]),
d("vkCmdClearColorImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::image, 8, Handle(Kind::Image), One), f(F::imageLayout, 16, Enum(&e::VkImageLayout), One), f(F::pColor, 24, Struct(&s::VkClearColorValue), Pointer).when(Rule::Always), f(F::rangeCount, 32, U32, One), f(F::pRanges, 40, Struct(&s::VkImageSubresourceRange), Array(Len::Field(4)))]),
d("vkCmdClearDepthStencilImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::image, 8, Handle(Kind::Image), One), f(F::imageLayout, 16, Enum(&e::VkImageLayout), One), f(F::pDepthStencil, 24, Struct(&s::VkClearDepthStencilValue), Pointer), f(F::rangeCount, 32, U32, One), f(F::pRanges, 40, Struct(&s::VkImageSubresourceRange), Array(Len::Field(4)))]),
d("vkCmdCopyBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcBuffer, 8, Handle(Kind::Buffer), One), f(F::dstBuffer, 16, Handle(Kind::Buffer), One), f(F::regionCount, 24, U32, One), f(F::pRegions, 32, Struct(&s::VkBufferCopy), Array(Len::Field(3)))]),
d("vkCmdCopyBuffer2", 16, None, &[3, 119], &[("vkCmdCopyBuffer2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyBufferInfo, 8, Struct(&s::VkCopyBufferInfo2), Pointer)]),
d("vkCmdCopyBufferToImage", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcBuffer, 8, Handle(Kind::Buffer), One), f(F::dstImage, 16, Handle(Kind::Image), One), f(F::dstImageLayout, 24, Enum(&e::VkImageLayout), One), f(F::regionCount, 32, U32, One), f(F::pRegions, 40, Struct(&s::VkBufferImageCopy), Array(Len::Field(4)))]),
d("vkCmdCopyBufferToImage2", 16, None, &[3, 119], &[("vkCmdCopyBufferToImage2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyBufferToImageInfo, 8, Struct(&s::VkCopyBufferToImageInfo2), Pointer)]),
d("vkCmdCopyImage", 56, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageCopy), Array(Len::Field(5)))]),
d("vkCmdCopyImage2", 16, None, &[3, 119], &[("vkCmdCopyImage2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyImageInfo, 8, Struct(&s::VkCopyImageInfo2), Pointer)]),
d("vkCmdCopyImageToBuffer", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstBuffer, 24, Handle(Kind::Buffer), One), f(F::regionCount, 32, U32, One), f(F::pRegions, 40, Struct(&s::VkBufferImageCopy), Array(Len::Field(4)))]),
d("vkCmdCopyImageToBuffer2", 16, None, &[3, 119], &[("vkCmdCopyImageToBuffer2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pCopyImageToBufferInfo, 8, Struct(&s::VkCopyImageToBufferInfo2), Pointer)]),
d("vkCmdCopyQueryPoolResults", 64, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One), f(F::dstBuffer, 32, Handle(Kind::Buffer), One), f(F::dstOffset, 40, U64, One), f(F::stride, 48, U64, One), f(F::flags, 56, Flags(&e::VkQueryResultFlagBits), One)]),
d("vkCmdDebugMarkerBeginEXT", 16, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pMarkerInfo, 8, Struct(&s::VkDebugMarkerMarkerInfoEXT), Pointer)]),
d("vkCmdDebugMarkerEndEXT", 8, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdDebugMarkerInsertEXT", 16, None, &[17], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pMarkerInfo, 8, Struct(&s::VkDebugMarkerMarkerInfoEXT), Pointer)]),
d("vkCmdDispatch", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::groupCountX, 8, U32, One), f(F::groupCountY, 16, U32, One), f(F::groupCountZ, 24, U32, One)]),
d("vkCmdDispatchBase", 56, None, &[1, 125], &[("vkCmdDispatchBaseKHR", &[125])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::baseGroupX, 8, U32, One), f(F::baseGroupY, 16, U32, One), f(F::baseGroupZ, 24, U32, One), f(F::groupCountX, 32, U32, One), f(F::groupCountY, 40, U32, One), f(F::groupCountZ, 48, U32, One)]),
d("vkCmdDispatchIndirect", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One)]),
d("vkCmdDraw", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::vertexCount, 8, U32, One), f(F::instanceCount, 16, U32, One), f(F::firstVertex, 24, U32, One), f(F::firstInstance, 32, U32, One)]),
d("vkCmdDrawIndexed", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::indexCount, 8, U32, One), f(F::instanceCount, 16, U32, One), f(F::firstIndex, 24, U32, One), f(F::vertexOffset, 32, I32, One), f(F::firstInstance, 40, U32, One)]),
d("vkCmdDrawIndexedIndirect", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawIndexedIndirectCount", 56, None, &[2, 127], &[("vkCmdDrawIndexedIndirectCountKHR", &[127])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawIndirect", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawIndirectByteCountEXT", 56, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::instanceCount, 8, U32, One), f(F::firstInstance, 16, U32, One), f(F::counterBuffer, 24, Handle(Kind::Buffer), One), f(F::counterBufferOffset, 32, U64, One), f(F::counterOffset, 40, U32, One), f(F::vertexStride, 48, U32, One)]),
d("vkCmdDrawIndirectCount", 56, None, &[2, 127], &[("vkCmdDrawIndirectCountKHR", &[127])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawMeshTasksEXT", 32, None, &[56], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::groupCountX, 8, U32, One), f(F::groupCountY, 16, U32, One), f(F::groupCountZ, 24, U32, One)]),
d("vkCmdDrawMeshTasksIndirectCountEXT", 56, None, &[56], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::countBuffer, 24, Handle(Kind::Buffer), One), f(F::countBufferOffset, 32, U64, One), f(F::maxDrawCount, 40, U32, One), f(F::stride, 48, U32, One)]),
d("vkCmdDrawMeshTasksIndirectEXT", 40, None, &[56], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::offset, 16, U64, One), f(F::drawCount, 24, U32, One), f(F::stride, 32, U32, One)]),
d("vkCmdDrawMultiEXT", 48, None, &[57], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::drawCount, 8, U32, One), f(F::pVertexInfo, 16, Struct(&s::VkMultiDrawInfoEXT), Array(Len::Strided(1, 5))).when(Rule::Always), f(F::instanceCount, 24, U32, One), f(F::firstInstance, 32, U32, One), f(F::stride, 40, U32, One)]),
d("vkCmdDrawMultiIndexedEXT", 56, None, &[57], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::drawCount, 8, U32, One), f(F::pIndexInfo, 16, Struct(&s::VkMultiDrawIndexedInfoEXT), Array(Len::Strided(1, 5))).when(Rule::Always), f(F::instanceCount, 24, U32, One), f(F::firstInstance, 32, U32, One), f(F::stride, 40, U32, One), f(F::pVertexOffset, 48, I32, Pointer).optional()]),
d("vkCmdEndConditionalRenderingEXT", 8, None, &[14], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndDebugUtilsLabelEXT", 8, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndQuery", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One)]),
d("vkCmdEndQueryIndexedEXT", 32, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::query, 16, U32, One), f(F::index, 24, U32, One)]),
d("vkCmdEndRenderPass", 8, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndRenderPass2", 16, None, &[2, 120], &[("vkCmdEndRenderPass2KHR", &[120])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSubpassEndInfo, 8, Struct(&s::VkSubpassEndInfo), Pointer)]),
d("vkCmdEndRendering", 8, None, &[3, 129], &[("vkCmdEndRenderingKHR", &[129])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkCmdEndTransformFeedbackEXT", 40, None, &[100], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstCounterBuffer, 8, U32, One), f(F::counterBufferCount, 16, U32, One), f(F::pCounterBuffers, 24, Handle(Kind::Buffer), Array(Len::Field(2))).optional().nullable(), f(F::pCounterBufferOffsets, 32, U64, Array(Len::Field(2))).optional()]),
d("vkCmdExecuteCommands", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::commandBufferCount, 8, U32, One), f(F::pCommandBuffers, 16, Handle(Kind::CommandBuffer), Array(Len::Field(1)))]),
d("vkCmdFillBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::dstBuffer, 8, Handle(Kind::Buffer), One), f(F::dstOffset, 16, U64, One), f(F::size, 24, U64, One), f(F::data, 32, U32, One)]),
d("vkCmdInsertDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkCmdNextSubpass", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::contents, 8, Enum(&e::VkSubpassContents), One)]),
d("vkCmdNextSubpass2", 24, None, &[2, 120], &[("vkCmdNextSubpass2KHR", &[120])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSubpassBeginInfo, 8, Struct(&s::VkSubpassBeginInfo), Pointer), f(F::pSubpassEndInfo, 16, Struct(&s::VkSubpassEndInfo), Pointer)]),
d("vkCmdPipelineBarrier", 80, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcStageMask, 8, Flags(&e::VkPipelineStageFlagBits), One), f(F::dstStageMask, 16, Flags(&e::VkPipelineStageFlagBits), One), f(F::dependencyFlags, 24, Flags(&e::VkDependencyFlagBits), One), f(F::memoryBarrierCount, 32, U32, One), f(F::pMemoryBarriers, 40, Struct(&s::VkMemoryBarrier), Array(Len::Field(4))), f(F::bufferMemoryBarrierCount, 48, U32, One), f(F::pBufferMemoryBarriers, 56, Struct(&s::VkBufferMemoryBarrier), Array(Len::Field(6))), f(F::imageMemoryBarrierCount, 64, U32, One), f(F::pImageMemoryBarriers, 72, Struct(&s::VkImageMemoryBarrier), Array(Len::Field(8)))]),
d("vkCmdPipelineBarrier2", 16, None, &[3, 202], &[("vkCmdPipelineBarrier2KHR", &[202])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pDependencyInfo, 8, Struct(&s::VkDependencyInfo), Pointer)]),
d("vkCmdPushConstants", 48, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::layout, 8, Handle(Kind::PipelineLayout), One), f(F::stageFlags, 16, Flags(&e::VkShaderStageFlagBits), One), f(F::offset, 24, U32, One), f(F::size, 32, U32, One), f(F::pValues, 40, Byte, Array(Len::Field(4)))]),
d("vkCmdPushConstants2", 16, None, &[4, 158], &[("vkCmdPushConstants2KHR", &[158])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushConstantsInfo, 8, Struct(&s::VkPushConstantsInfo), Pointer)]),
d("vkCmdPushDescriptorSet", 48, None, &[4, 170], &[("vkCmdPushDescriptorSetKHR", &[170])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineBindPoint, 8, Enum(&e::VkPipelineBindPoint), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::set, 24, U32, One), f(F::descriptorWriteCount, 32, U32, One), f(F::pDescriptorWrites, 40, Struct(&s::VkWriteDescriptorSet), Array(Len::Field(4)))]),
d("vkCmdPushDescriptorSet2", 16, None, &[4, 158], &[("vkCmdPushDescriptorSet2KHR", &[158])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushDescriptorSetInfo, 8, Struct(&s::VkPushDescriptorSetInfo), Pointer)]),
d("vkCmdPushDescriptorSetWithTemplate", 48, None, &[4, 124, 170], &[("vkCmdPushDescriptorSetWithTemplateKHR", &[124, 170])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::descriptorUpdateTemplate, 8, Handle(Kind::DescriptorUpdateTemplate), One), f(F::layout, 16, Handle(Kind::PipelineLayout), One), f(F::set, 24, U32, One), f(F::pData, 32, Struct(&s::VkWriteDescriptorSet), Array(Len::Own)), f(F::pipelineBindPoint, 40, Enum(&e::VkPipelineBindPoint), One)]),
d("vkCmdPushDescriptorSetWithTemplate2", 24, None, &[4, 158], &[("vkCmdPushDescriptorSetWithTemplate2KHR", &[158])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pPushDescriptorSetWithTemplateInfo, 8, Struct(&s::VkPushDescriptorSetWithTemplateInfo), Pointer), f(F::pipelineBindPoint, 16, Enum(&e::VkPipelineBindPoint), One)]),
d("vkCmdResetEvent", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags(&e::VkPipelineStageFlagBits), One)]),
d("vkCmdResetEvent2", 24, None, &[3, 202], &[("vkCmdResetEvent2KHR", &[202])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags64(&e::VkPipelineStageFlagBits2), One)]),
d("vkCmdResetQueryPool", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One)]),
d("vkCmdResolveImage", 56, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::srcImage, 8, Handle(Kind::Image), One), f(F::srcImageLayout, 16, Enum(&e::VkImageLayout), One), f(F::dstImage, 24, Handle(Kind::Image), One), f(F::dstImageLayout, 32, Enum(&e::VkImageLayout), One), f(F::regionCount, 40, U32, One), f(F::pRegions, 48, Struct(&s::VkImageResolve), Array(Len::Field(5)))]),
d("vkCmdResolveImage2", 16, None, &[3, 119], &[("vkCmdResolveImage2KHR", &[119])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pResolveImageInfo, 8, Struct(&s::VkResolveImageInfo2), Pointer)]),
d("vkCmdSetAlphaToCoverageEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::alphaToCoverageEnable, 8, Bool, One)]),
d("vkCmdSetAlphaToOneEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::alphaToOneEnable, 8, Bool, One)]),
d("vkCmdSetAttachmentFeedbackLoopEnableEXT", 16, None, &[8], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::aspectMask, 8, Flags(&e::VkImageAspectFlagBits), One)]),
d("vkCmdSetBlendConstants", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::blendConstants, 8, F32, Array(Len::Const(4)))]),
d("vkCmdSetColorBlendAdvancedEXT", 32, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendAdvanced, 24, Struct(&s::VkColorBlendAdvancedEXT), Array(Len::Field(2)))]),
d("vkCmdSetColorBlendEnableEXT", 32, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendEnables, 24, Bool, Array(Len::Field(2)))]),
d("vkCmdSetColorBlendEquationEXT", 32, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorBlendEquations, 24, Struct(&s::VkColorBlendEquationEXT), Array(Len::Field(2)))]),
d("vkCmdSetColorWriteEnableEXT", 24, None, &[13], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::attachmentCount, 8, U32, One), f(F::pColorWriteEnables, 16, Bool, Array(Len::Field(1)))]),
d("vkCmdSetColorWriteMaskEXT", 32, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstAttachment, 8, U32, One), f(F::attachmentCount, 16, U32, One), f(F::pColorWriteMasks, 24, Flags(&e::VkColorComponentFlagBits), Array(Len::Field(2)))]),
d("vkCmdSetConservativeRasterizationModeEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::conservativeRasterizationMode, 8, Enum(&e::VkConservativeRasterizationModeEXT), One)]),
d("vkCmdSetCullMode", 16, None, &[3, 29, 87], &[("vkCmdSetCullModeEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::cullMode, 8, Flags(&e::VkCullModeFlagBits), One)]),
d("vkCmdSetDepthBias", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBiasConstantFactor, 8, F32, One), f(F::depthBiasClamp, 16, F32, One), f(F::depthBiasSlopeFactor, 24, F32, One)]),
d("vkCmdSetDepthBias2EXT", 16, None, &[20], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pDepthBiasInfo, 8, Struct(&s::VkDepthBiasInfoEXT), Pointer)]),
d("vkCmdSetDepthBiasEnable", 16, None, &[3, 30, 87], &[("vkCmdSetDepthBiasEnableEXT", &[30, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBiasEnable, 8, Bool, One)]),
d("vkCmdSetDepthBounds", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::minDepthBounds, 8, F32, One), f(F::maxDepthBounds, 16, F32, One)]),
d("vkCmdSetDepthBoundsTestEnable", 16, None, &[3, 29, 87], &[("vkCmdSetDepthBoundsTestEnableEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthBoundsTestEnable, 8, Bool, One)]),
d("vkCmdSetDepthClampEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClampEnable, 8, Bool, One)]),
d("vkCmdSetDepthClampRangeEXT", 24, None, &[21, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClampMode, 8, Enum(&e::VkDepthClampModeEXT), One), f(F::pDepthClampRange, 16, Struct(&s::VkDepthClampRangeEXT), Pointer).optional()]),
d("vkCmdSetDepthClipEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthClipEnable, 8, Bool, One)]),
d("vkCmdSetDepthClipNegativeOneToOneEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::negativeOneToOne, 8, Bool, One)]),
d("vkCmdSetDepthCompareOp", 16, None, &[3, 29, 87], &[("vkCmdSetDepthCompareOpEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthCompareOp, 8, Enum(&e::VkCompareOp), One)]),
d("vkCmdSetDepthTestEnable", 16, None, &[3, 29, 87], &[("vkCmdSetDepthTestEnableEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthTestEnable, 8, Bool, One)]),
d("vkCmdSetDepthWriteEnable", 16, None, &[3, 29, 87], &[("vkCmdSetDepthWriteEnableEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::depthWriteEnable, 8, Bool, One)]),
d("vkCmdSetDeviceMask", 16, None, &[1, 125], &[("vkCmdSetDeviceMaskKHR", &[125])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::deviceMask, 8, U32, One)]),
d("vkCmdSetDiscardRectangleEXT", 32, None, &[27], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstDiscardRectangle, 8, U32, One), f(F::discardRectangleCount, 16, U32, One), f(F::pDiscardRectangles, 24, Struct(&s::VkRect2D), Array(Len::Field(2)))]),
d("vkCmdSetDiscardRectangleEnableEXT", 16, None, &[27], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::discardRectangleEnable, 8, Bool, One)]),
d("vkCmdSetDiscardRectangleModeEXT", 16, None, &[27], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::discardRectangleMode, 8, Enum(&e::VkDiscardRectangleModeEXT), One)]),
d("vkCmdSetEvent", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::stageMask, 16, Flags(&e::VkPipelineStageFlagBits), One)]),
d("vkCmdSetEvent2", 24, None, &[3, 202], &[("vkCmdSetEvent2KHR", &[202])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::event, 8, Handle(Kind::Event), One), f(F::pDependencyInfo, 16, Struct(&s::VkDependencyInfo), Pointer)]),
d("vkCmdSetExtraPrimitiveOverestimationSizeEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::extraPrimitiveOverestimationSize, 8, F32, One)]),
d("vkCmdSetFragmentShadingRateKHR", 24, None, &[142], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pFragmentSize, 8, Struct(&s::VkExtent2D), Pointer), f(F::combinerOps, 16, Enum(&e::VkFragmentShadingRateCombinerOpKHR), Array(Len::Const(2)))]),
d("vkCmdSetFrontFace", 16, None, &[3, 29, 87], &[("vkCmdSetFrontFaceEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::frontFace, 8, Enum(&e::VkFrontFace), One)]),
d("vkCmdSetLineRasterizationModeEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineRasterizationMode, 8, Enum(&e::VkLineRasterizationMode), One)]),
d("vkCmdSetLineStipple", 24, None, &[4, 52, 151], &[("vkCmdSetLineStippleEXT", &[52]), ("vkCmdSetLineStippleKHR", &[151])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineStippleFactor, 8, U32, One), f(F::lineStipplePattern, 16, U16, One)]),
d("vkCmdSetLineStippleEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stippledLineEnable, 8, Bool, One)]),
d("vkCmdSetLineWidth", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::lineWidth, 8, F32, One)]),
d("vkCmdSetLogicOpEXT", 16, None, &[30, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::logicOp, 8, Enum(&e::VkLogicOp), One)]),
d("vkCmdSetLogicOpEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::logicOpEnable, 8, Bool, One)]),
d("vkCmdSetPatchControlPointsEXT", 16, None, &[30, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::patchControlPoints, 8, U32, One)]),
d("vkCmdSetPolygonModeEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::polygonMode, 8, Enum(&e::VkPolygonMode), One)]),
d("vkCmdSetPrimitiveRestartEnable", 16, None, &[3, 30, 87], &[("vkCmdSetPrimitiveRestartEnableEXT", &[30, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::primitiveRestartEnable, 8, Bool, One)]),
d("vkCmdSetPrimitiveTopology", 16, None, &[3, 29, 87], &[("vkCmdSetPrimitiveTopologyEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::primitiveTopology, 8, Enum(&e::VkPrimitiveTopology), One)]),
d("vkCmdSetProvokingVertexModeEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::provokingVertexMode, 8, Enum(&e::VkProvokingVertexModeEXT), One)]),
d("vkCmdSetRasterizationSamplesEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizationSamples, 8, Enum(&e::VkSampleCountFlagBits), One)]),
d("vkCmdSetRasterizationStreamEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizationStream, 8, U32, One)]),
d("vkCmdSetRasterizerDiscardEnable", 16, None, &[3, 30, 87], &[("vkCmdSetRasterizerDiscardEnableEXT", &[30, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::rasterizerDiscardEnable, 8, Bool, One)]),
d("vkCmdSetRenderingAttachmentLocations", 16, None, &[4, 130], &[("vkCmdSetRenderingAttachmentLocationsKHR", &[130])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pLocationInfo, 8, Struct(&s::VkRenderingAttachmentLocationInfo), Pointer)]),
d("vkCmdSetRenderingInputAttachmentIndices", 16, None, &[4, 130], &[("vkCmdSetRenderingInputAttachmentIndicesKHR", &[130])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pInputAttachmentIndexInfo, 8, Struct(&s::VkRenderingInputAttachmentIndexInfo), Pointer)]),
d("vkCmdSetSampleLocationsEXT", 16, None, &[78], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pSampleLocationsInfo, 8, Struct(&s::VkSampleLocationsInfoEXT), Pointer)]),
d("vkCmdSetSampleLocationsEnableEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::sampleLocationsEnable, 8, Bool, One)]),
d("vkCmdSetSampleMaskEXT", 24, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::samples, 8, Enum(&e::VkSampleCountFlagBits), One), f(F::pSampleMask, 16, U32, Array(Len::SampleWords(1))).optional()]),
d("vkCmdSetScissor", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstScissor, 8, U32, One), f(F::scissorCount, 16, U32, One), f(F::pScissors, 24, Struct(&s::VkRect2D), Array(Len::Field(2)))]),
d("vkCmdSetScissorWithCount", 24, None, &[3, 29, 87], &[("vkCmdSetScissorWithCountEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::scissorCount, 8, U32, One), f(F::pScissors, 16, Struct(&s::VkRect2D), Array(Len::Field(1)))]),
d("vkCmdSetStencilCompareMask", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::compareMask, 16, U32, One)]),
d("vkCmdSetStencilOp", 48, None, &[3, 29, 87], &[("vkCmdSetStencilOpEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::failOp, 16, Enum(&e::VkStencilOp), One), f(F::passOp, 24, Enum(&e::VkStencilOp), One), f(F::depthFailOp, 32, Enum(&e::VkStencilOp), One), f(F::compareOp, 40, Enum(&e::VkCompareOp), One)]),
d("vkCmdSetStencilReference", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::reference, 16, U32, One)]),
d("vkCmdSetStencilTestEnable", 16, None, &[3, 29, 87], &[("vkCmdSetStencilTestEnableEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stencilTestEnable, 8, Bool, One)]),
d("vkCmdSetStencilWriteMask", 24, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::faceMask, 8, Flags(&e::VkStencilFaceFlagBits), One), f(F::writeMask, 16, U32, One)]),
d("vkCmdSetTessellationDomainOriginEXT", 16, None, &[31, 87], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::domainOrigin, 8, Enum(&e::VkTessellationDomainOrigin), One)]),
d("vkCmdSetVertexInputEXT", 40, None, &[87, 105], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::vertexBindingDescriptionCount, 8, U32, One), f(F::pVertexBindingDescriptions, 16, Struct(&s::VkVertexInputBindingDescription2EXT), Array(Len::Field(1))), f(F::vertexAttributeDescriptionCount, 24, U32, One), f(F::pVertexAttributeDescriptions, 32, Struct(&s::VkVertexInputAttributeDescription2EXT), Array(Len::Field(3)))]),
d("vkCmdSetViewport", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::firstViewport, 8, U32, One), f(F::viewportCount, 16, U32, One), f(F::pViewports, 24, Struct(&s::VkViewport), Array(Len::Field(2)))]),
d("vkCmdSetViewportWithCount", 24, None, &[3, 29, 87], &[("vkCmdSetViewportWithCountEXT", &[29, 87])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::viewportCount, 8, U32, One), f(F::pViewports, 16, Struct(&s::VkViewport), Array(Len::Field(1)))]),
d("vkCmdUpdateBuffer", 40, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::dstBuffer, 8, Handle(Kind::Buffer), One), f(F::dstOffset, 16, U64, One), f(F::dataSize, 24, U64, One), f(F::pData, 32, Byte, Array(Len::Field(3)))]),
d("vkCmdWaitEvents", 88, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::eventCount, 8, U32, One), f(F::pEvents, 16, Handle(Kind::Event), Array(Len::Field(1))), f(F::srcStageMask, 24, Flags(&e::VkPipelineStageFlagBits), One), f(F::dstStageMask, 32, Flags(&e::VkPipelineStageFlagBits), One), f(F::memoryBarrierCount, 40, U32, One), f(F::pMemoryBarriers, 48, Struct(&s::VkMemoryBarrier), Array(Len::Field(5))), f(F::bufferMemoryBarrierCount, 56, U32, One), f(F::pBufferMemoryBarriers, 64, Struct(&s::VkBufferMemoryBarrier), Array(Len::Field(7))), f(F::imageMemoryBarrierCount, 72, U32, One), f(F::pImageMemoryBarriers, 80, Struct(&s::VkImageMemoryBarrier), Array(Len::Field(9)))]),
d("vkCmdWaitEvents2", 32, None, &[3, 202], &[("vkCmdWaitEvents2KHR", &[202])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::eventCount, 8, U32, One), f(F::pEvents, 16, Handle(Kind::Event), Array(Len::Field(1))), f(F::pDependencyInfos, 24, Struct(&s::VkDependencyInfo), Array(Len::Field(1)))]),
d("vkCmdWriteTimestamp", 32, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::pipelineStage, 8, Enum(&e::VkPipelineStageFlagBits), One), f(F::queryPool, 16, Handle(Kind::QueryPool), One), f(F::query, 24, U32, One)]),
d("vkCmdWriteTimestamp2", 32, None, &[3, 202], &[("vkCmdWriteTimestamp2KHR", &[202])], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::stage, 8, Flags64(&e::VkPipelineStageFlagBits2), One), f(F::queryPool, 16, Handle(Kind::QueryPool), One), f(F::query, 24, U32, One)]),
d("vkCopyImageToImage", 16, None, &[4, 41], &[("vkCopyImageToImageEXT", &[41])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyImageToImageInfo, 8, Struct(&s::VkCopyImageToImageInfo), Pointer)]),
d("vkCopyImageToMemory", 16, None, &[4, 41], &[("vkCopyImageToMemoryEXT", &[41])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyImageToMemoryInfo, 8, Struct(&s::VkCopyImageToMemoryInfo), Pointer)]),
d("vkCopyMemoryToImage", 16, None, &[4, 41], &[("vkCopyMemoryToImageEXT", &[41])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCopyMemoryToImageInfo, 8, Struct(&s::VkCopyMemoryToImageInfo), Pointer)]),
d("vkCreateBuffer", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkBufferCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pBuffer, 24, Handle(Kind::Buffer), Pointer).output()]),
d("vkCreateBufferView", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkBufferViewCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pView, 24, Handle(Kind::BufferView), Pointer).output()]),
d("vkCreateCommandPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkCommandPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pCommandPool, 24, Handle(Kind::CommandPool), Pointer).output()]),
d("vkCreateComputePipelines", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One).nullable(), f(F::createInfoCount, 16, U32, One), f(F::pCreateInfos, 24, Struct(&s::VkComputePipelineCreateInfo), Array(Len::Field(2))), f(F::pAllocator, 32, Skip, Pointer), f(F::pPipelines, 40, Handle(Kind::Pipeline), Array(Len::Field(2))).output()]),
d("vkCreateDescriptorPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDescriptorPool, 24, Handle(Kind::DescriptorPool), Pointer).output()]),
d("vkCreateDescriptorSetLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorSetLayoutCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSetLayout, 24, Handle(Kind::DescriptorSetLayout), Pointer).output()]),
d("vkCreateDescriptorUpdateTemplate", 32, None, &[1, 124], &[("vkCreateDescriptorUpdateTemplateKHR", &[124])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorUpdateTemplateCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDescriptorUpdateTemplate, 24, Handle(Kind::DescriptorUpdateTemplate), Pointer).output()]),
d("vkCreateDevice", 32, None, &[], &[], &[], &[f(F::physicalDevice, 0, Skip, One), f(F::pCreateInfo, 8, Struct(&s::VkDeviceCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pDevice, 24, Handle(Kind::Device), Pointer).output()]),
d("vkCreateEvent", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkEventCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pEvent, 24, Handle(Kind::Event), Pointer).output()]),
d("vkCreateFence", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkFenceCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pFence, 24, Handle(Kind::Fence), Pointer).output()]),
d("vkCreateFramebuffer", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkFramebufferCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pFramebuffer, 24, Handle(Kind::Framebuffer), Pointer).output()]),
d("vkCreateGraphicsPipelines", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One).nullable(), f(F::createInfoCount, 16, U32, One), f(F::pCreateInfos, 24, Struct(&s::VkGraphicsPipelineCreateInfo), Array(Len::Field(2))), f(F::pAllocator, 32, Skip, Pointer), f(F::pPipelines, 40, Handle(Kind::Pipeline), Array(Len::Field(2))).output()]),
d("vkCreateHeadlessSurfaceEXT", 32, None, &[40], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkHeadlessSurfaceCreateInfoEXT), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateImage", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkImageCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pImage, 24, Handle(Kind::Image), Pointer).output()]),
d("vkCreateImageView", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkImageViewCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pView, 24, Handle(Kind::ImageView), Pointer).output()]),
d("vkCreateInstance", 24, None, &[], &[], &[], &[f(F::pCreateInfo, 0, Struct(&s::VkInstanceCreateInfo), Pointer), f(F::pAllocator, 8, Skip, Pointer), f(F::pInstance, 16, Handle(Kind::Instance), Pointer).output()]),
d("vkCreatePipelineCache", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPipelineCacheCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPipelineCache, 24, Handle(Kind::PipelineCache), Pointer).output()]),
d("vkCreatePipelineLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPipelineLayoutCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPipelineLayout, 24, Handle(Kind::PipelineLayout), Pointer).output()]),
d("vkCreatePrivateDataSlot", 32, None, &[3, 72], &[("vkCreatePrivateDataSlotEXT", &[72])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkPrivateDataSlotCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pPrivateDataSlot, 24, Handle(Kind::PrivateDataSlot), Pointer).output()]),
d("vkCreateQueryPool", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkQueryPoolCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pQueryPool, 24, Handle(Kind::QueryPool), Pointer).output()]),
d("vkCreateRenderPass", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkRenderPassCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pRenderPass, 24, Handle(Kind::RenderPass), Pointer).output()]),
d("vkCreateRenderPass2", 32, None, &[2, 120], &[("vkCreateRenderPass2KHR", &[120])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkRenderPassCreateInfo2), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pRenderPass, 24, Handle(Kind::RenderPass), Pointer).output()]),
d("vkCreateSampler", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSamplerCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSampler, 24, Handle(Kind::Sampler), Pointer).output()]),
d("vkCreateSamplerYcbcrConversion", 32, None, &[1, 174], &[("vkCreateSamplerYcbcrConversionKHR", &[174])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSamplerYcbcrConversionCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pYcbcrConversion, 24, Handle(Kind::SamplerYcbcrConversion), Pointer).output()]),
d("vkCreateSemaphore", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSemaphoreCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSemaphore, 24, Handle(Kind::Semaphore), Pointer).output()]),
d("vkCreateShaderModule", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkShaderModuleCreateInfo), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pShaderModule, 24, Handle(Kind::ShaderModule), Pointer).output()]),
d("vkCreateShadersEXT", 40, None, &[87], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::createInfoCount, 8, U32, One), f(F::pCreateInfos, 16, Struct(&s::VkShaderCreateInfoEXT), Array(Len::Field(1))), f(F::pAllocator, 24, Skip, Pointer), f(F::pShaders, 32, Handle(Kind::ShaderEXT), Array(Len::Field(1))).output()]),
d("vkCreateSwapchainKHR", 32, None, &[199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkSwapchainCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSwapchain, 24, Handle(Kind::SwapchainKHR), Pointer).output()]),
d("vkCreateWaylandSurfaceKHR", 32, None, &[209], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkWaylandSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateXcbSurfaceKHR", 32, None, &[211], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkXcbSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkCreateXlibSurfaceKHR", 32, None, &[212], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::pCreateInfo, 8, Struct(&s::VkXlibSurfaceCreateInfoKHR), Pointer), f(F::pAllocator, 16, Skip, Pointer), f(F::pSurface, 24, Handle(Kind::SurfaceKHR), Pointer).output()]),
d("vkDebugMarkerSetObjectNameEXT", 16, None, &[17], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pNameInfo, 8, Struct(&s::VkDebugMarkerObjectNameInfoEXT), Pointer)]),
d("vkDebugMarkerSetObjectTagEXT", 16, None, &[17], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pTagInfo, 8, Struct(&s::VkDebugMarkerObjectTagInfoEXT), Pointer)]),
d("vkDestroyBuffer", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyBufferView", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::bufferView, 8, Handle(Kind::BufferView), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyCommandPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorSetLayout", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorSetLayout, 8, Handle(Kind::DescriptorSetLayout), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyDescriptorUpdateTemplate", 24, None, &[1, 124], &[("vkDestroyDescriptorUpdateTemplateKHR", &[124])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorUpdateTemplate, 8, Handle(Kind::DescriptorUpdateTemplate), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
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
d("vkDestroyPrivateDataSlot", 24, None, &[3, 72], &[("vkDestroyPrivateDataSlotEXT", &[72])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::privateDataSlot, 8, Handle(Kind::PrivateDataSlot), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyQueryPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyRenderPass", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::renderPass, 8, Handle(Kind::RenderPass), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySampler", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::sampler, 8, Handle(Kind::Sampler), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySamplerYcbcrConversion", 24, None, &[1, 174], &[("vkDestroySamplerYcbcrConversionKHR", &[174])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::ycbcrConversion, 8, Handle(Kind::SamplerYcbcrConversion), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySemaphore", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::semaphore, 8, Handle(Kind::Semaphore), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyShaderEXT", 24, None, &[87], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shader, 8, Handle(Kind::ShaderEXT), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroyShaderModule", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shaderModule, 8, Handle(Kind::ShaderModule), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySurfaceKHR", 24, None, &[196], &[], &[], &[f(F::instance, 0, Handle(Kind::Instance), One), f(F::surface, 8, Handle(Kind::SurfaceKHR), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDestroySwapchainKHR", 24, None, &[199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkDeviceWaitIdle", 8, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One)]),
d("vkEndCommandBuffer", 8, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One)]),
d("vkFlushMappedMemoryRanges", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memoryRangeCount, 8, U32, One), f(F::pMemoryRanges, 16, Struct(&s::VkMappedMemoryRange), Array(Len::Field(1)))]),
d("vkFreeCommandBuffers", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::commandBufferCount, 16, U32, One), f(F::pCommandBuffers, 24, Handle(Kind::CommandBuffer), Array(Len::Field(2))).when(Rule::Always).nullable()]),
d("vkFreeDescriptorSets", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One), f(F::descriptorSetCount, 16, U32, One), f(F::pDescriptorSets, 24, Handle(Kind::DescriptorSet), Array(Len::Field(2))).when(Rule::Always).nullable()]),
d("vkFreeMemory", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One).nullable(), f(F::pAllocator, 16, Skip, Pointer)]),
d("vkGetBufferDeviceAddress", 16, None, &[2, 115], &[("vkGetBufferDeviceAddressKHR", &[115])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferDeviceAddressInfo), Pointer)]),
d("vkGetBufferMemoryRequirements", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::buffer, 8, Handle(Kind::Buffer), One), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetBufferMemoryRequirements2", 24, None, &[1, 143], &[("vkGetBufferMemoryRequirements2KHR", &[143])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferMemoryRequirementsInfo2), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetBufferOpaqueCaptureAddress", 16, None, &[2, 115], &[("vkGetBufferOpaqueCaptureAddressKHR", &[115])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkBufferDeviceAddressInfo), Pointer)]),
d("vkGetCalibratedTimestampsKHR", 40, None, &[12, 116], &[("vkGetCalibratedTimestampsEXT", &[12])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::timestampCount, 8, U32, One), f(F::pTimestampInfos, 16, Struct(&s::VkCalibratedTimestampInfoKHR), Array(Len::Field(1))), f(F::pTimestamps, 24, Skip, Pointer).output(), f(F::pMaxDeviation, 32, U64, Pointer).output()]),
d("vkGetDescriptorSetLayoutSupport", 24, None, &[1, 155], &[("vkGetDescriptorSetLayoutSupportKHR", &[155])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pCreateInfo, 8, Struct(&s::VkDescriptorSetLayoutCreateInfo), Pointer), f(F::pSupport, 16, Skip, Pointer).output()]),
d("vkGetDeviceBufferMemoryRequirements", 24, None, &[3, 156], &[("vkGetDeviceBufferMemoryRequirementsKHR", &[156])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceBufferMemoryRequirements), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetDeviceGroupPeerMemoryFeatures", 40, None, &[1, 125], &[("vkGetDeviceGroupPeerMemoryFeaturesKHR", &[125])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::heapIndex, 8, U32, One), f(F::localDeviceIndex, 16, U32, One), f(F::remoteDeviceIndex, 24, U32, One), f(F::pPeerMemoryFeatures, 32, Skip, Pointer).output()]),
d("vkGetDeviceGroupPresentCapabilitiesKHR", 16, None, &[125, 199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pDeviceGroupPresentCapabilities, 8, Skip, Pointer).output()]),
d("vkGetDeviceGroupSurfacePresentModesKHR", 24, None, &[125, 199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::surface, 8, Handle(Kind::SurfaceKHR), One), f(F::pModes, 16, Skip, Pointer).output()]),
d("vkGetDeviceImageMemoryRequirements", 24, None, &[3, 156], &[("vkGetDeviceImageMemoryRequirementsKHR", &[156])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageMemoryRequirements), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetDeviceImageSparseMemoryRequirements", 32, None, &[3, 156], &[("vkGetDeviceImageSparseMemoryRequirementsKHR", &[156])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageMemoryRequirements), Pointer), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetDeviceImageSubresourceLayout", 24, None, &[4, 157], &[("vkGetDeviceImageSubresourceLayoutKHR", &[157])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceImageSubresourceInfo), Pointer), f(F::pLayout, 16, Skip, Pointer).output()]),
d("vkGetDeviceMemoryCommitment", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::pCommittedMemoryInBytes, 16, Skip, Pointer).output()]),
d("vkGetDeviceMemoryOpaqueCaptureAddress", 16, None, &[2, 115], &[("vkGetDeviceMemoryOpaqueCaptureAddressKHR", &[115])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkDeviceMemoryOpaqueCaptureAddressInfo), Pointer)]),
d("vkGetDeviceQueue", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queueFamilyIndex, 8, U32, One), f(F::queueIndex, 16, U32, One), f(F::pQueue, 24, Handle(Kind::Queue), Pointer).output()]),
d("vkGetDeviceQueue2", 24, None, &[1], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pQueueInfo, 8, Struct(&s::VkDeviceQueueInfo2), Pointer), f(F::pQueue, 16, Handle(Kind::Queue), Pointer).output()]),
d("vkGetEventStatus", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkGetFenceFdKHR", 24, None, &[133], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkFenceGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetFenceStatus", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fence, 8, Handle(Kind::Fence), One)]),
d("vkGetImageMemoryRequirements", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetImageMemoryRequirements2", 24, None, &[1, 143], &[("vkGetImageMemoryRequirements2KHR", &[143])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkImageMemoryRequirementsInfo2), Pointer), f(F::pMemoryRequirements, 16, Skip, Pointer).output()]),
d("vkGetImageSparseMemoryRequirements", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetImageSparseMemoryRequirements2", 32, None, &[1, 143], &[("vkGetImageSparseMemoryRequirements2KHR", &[143])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pInfo, 8, Struct(&s::VkImageSparseMemoryRequirementsInfo2), Pointer), f(F::pSparseMemoryRequirementCount, 16, U32, Pointer).output(), f(F::pSparseMemoryRequirements, 24, Skip, Pointer)]),
d("vkGetImageSubresourceLayout", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSubresource, 16, Struct(&s::VkImageSubresource), Pointer), f(F::pLayout, 24, Skip, Pointer).output()]),
d("vkGetImageSubresourceLayout2", 32, None, &[4, 41, 157], &[("vkGetImageSubresourceLayout2EXT", &[41]), ("vkGetImageSubresourceLayout2KHR", &[157])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::image, 8, Handle(Kind::Image), One), f(F::pSubresource, 16, Struct(&s::VkImageSubresource2), Pointer), f(F::pLayout, 24, Skip, Pointer).output()]),
d("vkGetMemoryFdKHR", 24, None, &[136], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkMemoryGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetMemoryFdPropertiesKHR", 32, None, &[136], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::handleType, 8, Enum(&e::VkExternalMemoryHandleTypeFlagBits), One), f(F::fd, 16, Skip, One), f(F::pMemoryFdProperties, 24, Skip, Pointer).output()]),
d("vkGetMemoryHostPointerPropertiesEXT", 32, None, &[33], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::handleType, 8, Enum(&e::VkExternalMemoryHandleTypeFlagBits), One), f(F::pHostPointer, 16, Skip, Pointer), f(F::pMemoryHostPointerProperties, 24, Skip, Pointer).output()]),
d("vkGetPipelineCacheData", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pipelineCache, 8, Handle(Kind::PipelineCache), One), f(F::pDataSize, 16, Skip, Pointer).output(), f(F::pData, 24, Skip, Pointer)]),
d("vkGetPrivateData", 40, None, &[3, 72], &[("vkGetPrivateDataEXT", &[72])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::objectType, 8, Enum(&e::VkObjectType), One), f(F::objectHandle, 16, AnyHandle, One), f(F::privateDataSlot, 24, Handle(Kind::PrivateDataSlot), One), f(F::pData, 32, Skip, Pointer)]),
d("vkGetQueryPoolResults", 64, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One), f(F::dataSize, 32, U64, One), f(F::pData, 40, Skip, Pointer).output(), f(F::stride, 48, U64, One), f(F::flags, 56, Flags(&e::VkQueryResultFlagBits), One)]),
d("vkGetRenderAreaGranularity", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::renderPass, 8, Handle(Kind::RenderPass), One), f(F::pGranularity, 16, Skip, Pointer).output()]),
d("vkGetRenderingAreaGranularity", 24, None, &[4, 157], &[("vkGetRenderingAreaGranularityKHR", &[157])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pRenderingAreaInfo, 8, Struct(&s::VkRenderingAreaInfo), Pointer), f(F::pGranularity, 16, Skip, Pointer).output()]),
d("vkGetSemaphoreCounterValue", 24, None, &[2, 203], &[("vkGetSemaphoreCounterValueKHR", &[203])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::semaphore, 8, Handle(Kind::Semaphore), One), f(F::pValue, 16, U64, Pointer).output()]),
d("vkGetSemaphoreFdKHR", 24, None, &[139], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pGetFdInfo, 8, Struct(&s::VkSemaphoreGetFdInfoKHR), Pointer), f(F::pFd, 16, Skip, Pointer)]),
d("vkGetShaderBinaryDataEXT", 32, None, &[87], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::shader, 8, Handle(Kind::ShaderEXT), One), f(F::pDataSize, 16, Skip, Pointer).output(), f(F::pData, 24, Skip, Pointer)]),
d("vkGetSwapchainImagesKHR", 32, None, &[199], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::pSwapchainImageCount, 16, U32, Pointer).output(), f(F::pSwapchainImages, 24, Handle(Kind::Image), Array(Len::Field(2))).optional().nullable().output()]),
d("vkImportFenceFdKHR", 16, None, &[133], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pImportFenceFdInfo, 8, Struct(&s::VkImportFenceFdInfoKHR), Pointer)]),
d("vkImportSemaphoreFdKHR", 16, None, &[139], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pImportSemaphoreFdInfo, 8, Struct(&s::VkImportSemaphoreFdInfoKHR), Pointer)]),
d("vkInvalidateMappedMemoryRanges", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memoryRangeCount, 8, U32, One), f(F::pMemoryRanges, 16, Struct(&s::VkMappedMemoryRange), Array(Len::Field(1)))]),
d("vkMapMemory", 48, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::offset, 16, U64, One), f(F::size, 24, U64, One), f(F::flags, 32, Flags(&e::VkMemoryMapFlagBits), One), f(F::ppData, 40, Skip, Pointer).output()]),
d("vkMapMemory2", 24, None, &[4, 160], &[("vkMapMemory2KHR", &[160])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pMemoryMapInfo, 8, Struct(&s::VkMemoryMapInfo), Pointer), f(F::ppData, 16, Skip, Pointer).output()]),
d("vkMergePipelineCaches", 32, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::dstCache, 8, Handle(Kind::PipelineCache), One), f(F::srcCacheCount, 16, U32, One), f(F::pSrcCaches, 24, Handle(Kind::PipelineCache), Array(Len::Field(2)))]),
d("vkQueueBeginDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkQueueBindSparse", 32, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::bindInfoCount, 8, U32, One), f(F::pBindInfo, 16, Struct(&s::VkBindSparseInfo), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueEndDebugUtilsLabelEXT", 8, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One)]),
d("vkQueueInsertDebugUtilsLabelEXT", 16, None, &[19], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pLabelInfo, 8, Struct(&s::VkDebugUtilsLabelEXT), Pointer)]),
d("vkQueuePresentKHR", 16, None, &[199], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::pPresentInfo, 8, Struct(&s::VkPresentInfoKHR), Pointer)]),
d("vkQueueSubmit", 32, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::submitCount, 8, U32, One), f(F::pSubmits, 16, Struct(&s::VkSubmitInfo), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueSubmit2", 32, None, &[3, 202], &[("vkQueueSubmit2KHR", &[202])], &[], &[f(F::queue, 0, Handle(Kind::Queue), One), f(F::submitCount, 8, U32, One), f(F::pSubmits, 16, Struct(&s::VkSubmitInfo2), Array(Len::Field(1))), f(F::fence, 24, Handle(Kind::Fence), One).nullable()]),
d("vkQueueWaitIdle", 8, None, &[], &[], &[], &[f(F::queue, 0, Handle(Kind::Queue), One)]),
d("vkReleaseSwapchainImagesKHR", 16, None, &[96, 200], &[("vkReleaseSwapchainImagesEXT", &[96])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pReleaseInfo, 8, Struct(&s::VkReleaseSwapchainImagesInfoKHR), Pointer)]),
d("vkResetCommandBuffer", 16, None, &[], &[], &[], &[f(F::commandBuffer, 0, Handle(Kind::CommandBuffer), One), f(F::flags, 8, Flags(&e::VkCommandBufferResetFlagBits), One)]),
d("vkResetCommandPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::flags, 16, Flags(&e::VkCommandPoolResetFlagBits), One)]),
d("vkResetDescriptorPool", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorPool, 8, Handle(Kind::DescriptorPool), One), f(F::flags, 16, U32, One)]),
d("vkResetEvent", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkResetFences", 24, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fenceCount, 8, U32, One), f(F::pFences, 16, Handle(Kind::Fence), Array(Len::Field(1)))]),
d("vkResetQueryPool", 32, None, &[2, 42], &[("vkResetQueryPoolEXT", &[42])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::queryPool, 8, Handle(Kind::QueryPool), One), f(F::firstQuery, 16, U32, One), f(F::queryCount, 24, U32, One)]),
d("vkSetDebugUtilsObjectNameEXT", 16, None, &[19], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pNameInfo, 8, Struct(&s::VkDebugUtilsObjectNameInfoEXT), Pointer)]),
d("vkSetDebugUtilsObjectTagEXT", 16, None, &[19], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pTagInfo, 8, Struct(&s::VkDebugUtilsObjectTagInfoEXT), Pointer)]),
d("vkSetDeviceMemoryPriorityEXT", 24, None, &[62], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One), f(F::priority, 16, F32, One)]),
d("vkSetEvent", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::event, 8, Handle(Kind::Event), One)]),
d("vkSetHdrMetadataEXT", 32, None, &[39], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchainCount, 8, U32, One), f(F::pSwapchains, 16, Handle(Kind::SwapchainKHR), Array(Len::Field(1))), f(F::pMetadata, 24, Struct(&s::VkHdrMetadataEXT), Array(Len::Field(1)))]),
d("vkSetPrivateData", 40, None, &[3, 72], &[("vkSetPrivateDataEXT", &[72])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::objectType, 8, Enum(&e::VkObjectType), One), f(F::objectHandle, 16, AnyHandle, One), f(F::privateDataSlot, 24, Handle(Kind::PrivateDataSlot), One), f(F::data, 32, Skip, One)]),
d("vkSignalSemaphore", 16, None, &[2, 203], &[("vkSignalSemaphoreKHR", &[203])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pSignalInfo, 8, Struct(&s::VkSemaphoreSignalInfo), Pointer)]),
d("vkTransitionImageLayout", 24, None, &[4, 41], &[("vkTransitionImageLayoutEXT", &[41])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::transitionCount, 8, U32, One), f(F::pTransitions, 16, Struct(&s::VkHostImageLayoutTransitionInfo), Array(Len::Field(1)))]),
d("vkTrimCommandPool", 24, None, &[1, 153], &[("vkTrimCommandPoolKHR", &[153])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::commandPool, 8, Handle(Kind::CommandPool), One), f(F::flags, 16, U32, One)]),
d("vkUnmapMemory", 16, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::memory, 8, Handle(Kind::DeviceMemory), One)]),
d("vkUnmapMemory2", 16, None, &[4, 160], &[("vkUnmapMemory2KHR", &[160])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pMemoryUnmapInfo, 8, Struct(&s::VkMemoryUnmapInfo), Pointer)]),
d("vkUpdateDescriptorSetWithTemplate", 32, None, &[1, 124], &[("vkUpdateDescriptorSetWithTemplateKHR", &[124])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorSet, 8, Handle(Kind::DescriptorSet), One), f(F::descriptorUpdateTemplate, 16, Handle(Kind::DescriptorUpdateTemplate), One), f(F::pData, 24, Struct(&s::VkWriteDescriptorSet), Array(Len::Own))]),
d("vkUpdateDescriptorSets", 40, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::descriptorWriteCount, 8, U32, One), f(F::pDescriptorWrites, 16, Struct(&s::VkWriteDescriptorSet), Array(Len::Field(1))), f(F::descriptorCopyCount, 24, U32, One), f(F::pDescriptorCopies, 32, Struct(&s::VkCopyDescriptorSet), Array(Len::Field(3)))]),
d("vkWaitForFences", 40, None, &[], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::fenceCount, 8, U32, One), f(F::pFences, 16, Handle(Kind::Fence), Array(Len::Field(1))), f(F::waitAll, 24, Bool, One), f(F::timeout, 32, U64, One)]),
d("vkWaitForPresent2KHR", 24, None, &[169], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::pPresentWait2Info, 16, Struct(&s::VkPresentWait2InfoKHR), Pointer)]),
d("vkWaitForPresentKHR", 32, None, &[168], &[], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::swapchain, 8, Handle(Kind::SwapchainKHR), One), f(F::presentId, 16, U64, One), f(F::timeout, 24, U64, One)]),
d("vkWaitSemaphores", 24, None, &[2, 203], &[("vkWaitSemaphoresKHR", &[203])], &[], &[f(F::device, 0, Handle(Kind::Device), One), f(F::pWaitInfo, 8, Struct(&s::VkSemaphoreWaitInfo), Pointer), f(F::timeout, 16, U64, One)]),
];
/// Gives `$callback` every recorded call with its machine-level signature, in id order.
#[macro_export]
macro_rules! for_each_call { ($callback:ident) => { $callback! {
vkAcquireNextImage2KHR(a0: u64, a1: u64, a2: u64) -> i32;
vkAcquireNextImageKHR(a0: u64, a1: u64, a2: u64, a3: u64, a4: u64, a5: u64) -> i32;
vkAllocateCommandBuffers(a0: u64, a1: u64, a2: u64) -> i32;
vkAllocateDescriptorSets(a0: u64, a1: u64, a2: u64) -> i32;
vkAllocateMemory(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkBeginCommandBuffer(a0: u64, a1: u64) -> i32;
vkBindBufferMemory(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkBindBufferMemory2(a0: u64, a1: u32, a2: u64) -> i32;
vkBindImageMemory(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkBindImageMemory2(a0: u64, a1: u32, a2: u64) -> i32;
vkCmdBeginConditionalRenderingEXT(a0: u64, a1: u64) -> ();
vkCmdBeginDebugUtilsLabelEXT(a0: u64, a1: u64) -> ();
vkCmdBeginQuery(a0: u64, a1: u64, a2: u32, a3: u32) -> ();
vkCmdBeginQueryIndexedEXT(a0: u64, a1: u64, a2: u32, a3: u32, a4: u32) -> ();
vkCmdBeginRenderPass(a0: u64, a1: u64, a2: u32) -> ();
vkCmdBeginRenderPass2(a0: u64, a1: u64, a2: u64) -> ();
vkCmdBeginRendering(a0: u64, a1: u64) -> ();
vkCmdBeginTransformFeedbackEXT(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64) -> ();
vkCmdBindDescriptorSets(a0: u64, a1: u32, a2: u64, a3: u32, a4: u32, a5: u64, a6: u32, a7: u64) -> ();
vkCmdBindDescriptorSets2(a0: u64, a1: u64) -> ();
vkCmdBindIndexBuffer(a0: u64, a1: u64, a2: u64, a3: u32) -> ();
vkCmdBindIndexBuffer2(a0: u64, a1: u64, a2: u64, a3: u64, a4: u32) -> ();
vkCmdBindPipeline(a0: u64, a1: u32, a2: u64) -> ();
vkCmdBindShadersEXT(a0: u64, a1: u32, a2: u64, a3: u64) -> ();
vkCmdBindTransformFeedbackBuffersEXT(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64, a5: u64) -> ();
vkCmdBindVertexBuffers(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64) -> ();
vkCmdBindVertexBuffers2(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64, a5: u64, a6: u64) -> ();
vkCmdBlitImage(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: u64, a7: u32) -> ();
vkCmdBlitImage2(a0: u64, a1: u64) -> ();
vkCmdClearAttachments(a0: u64, a1: u32, a2: u64, a3: u32, a4: u64) -> ();
vkCmdClearColorImage(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u64) -> ();
vkCmdClearDepthStencilImage(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u64) -> ();
vkCmdCopyBuffer(a0: u64, a1: u64, a2: u64, a3: u32, a4: u64) -> ();
vkCmdCopyBuffer2(a0: u64, a1: u64) -> ();
vkCmdCopyBufferToImage(a0: u64, a1: u64, a2: u64, a3: u32, a4: u32, a5: u64) -> ();
vkCmdCopyBufferToImage2(a0: u64, a1: u64) -> ();
vkCmdCopyImage(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: u64) -> ();
vkCmdCopyImage2(a0: u64, a1: u64) -> ();
vkCmdCopyImageToBuffer(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u64) -> ();
vkCmdCopyImageToBuffer2(a0: u64, a1: u64) -> ();
vkCmdCopyQueryPoolResults(a0: u64, a1: u64, a2: u32, a3: u32, a4: u64, a5: u64, a6: u64, a7: u32) -> ();
vkCmdDebugMarkerBeginEXT(a0: u64, a1: u64) -> ();
vkCmdDebugMarkerEndEXT(a0: u64) -> ();
vkCmdDebugMarkerInsertEXT(a0: u64, a1: u64) -> ();
vkCmdDispatch(a0: u64, a1: u32, a2: u32, a3: u32) -> ();
vkCmdDispatchBase(a0: u64, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32, a6: u32) -> ();
vkCmdDispatchIndirect(a0: u64, a1: u64, a2: u64) -> ();
vkCmdDraw(a0: u64, a1: u32, a2: u32, a3: u32, a4: u32) -> ();
vkCmdDrawIndexed(a0: u64, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32) -> ();
vkCmdDrawIndexedIndirect(a0: u64, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawIndexedIndirectCount(a0: u64, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawIndirect(a0: u64, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawIndirectByteCountEXT(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawIndirectCount(a0: u64, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawMeshTasksEXT(a0: u64, a1: u32, a2: u32, a3: u32) -> ();
vkCmdDrawMeshTasksIndirectCountEXT(a0: u64, a1: u64, a2: u64, a3: u64, a4: u64, a5: u32, a6: u32) -> ();
vkCmdDrawMeshTasksIndirectEXT(a0: u64, a1: u64, a2: u64, a3: u32, a4: u32) -> ();
vkCmdDrawMultiEXT(a0: u64, a1: u32, a2: u64, a3: u32, a4: u32, a5: u32) -> ();
vkCmdDrawMultiIndexedEXT(a0: u64, a1: u32, a2: u64, a3: u32, a4: u32, a5: u32, a6: u64) -> ();
vkCmdEndConditionalRenderingEXT(a0: u64) -> ();
vkCmdEndDebugUtilsLabelEXT(a0: u64) -> ();
vkCmdEndQuery(a0: u64, a1: u64, a2: u32) -> ();
vkCmdEndQueryIndexedEXT(a0: u64, a1: u64, a2: u32, a3: u32) -> ();
vkCmdEndRenderPass(a0: u64) -> ();
vkCmdEndRenderPass2(a0: u64, a1: u64) -> ();
vkCmdEndRendering(a0: u64) -> ();
vkCmdEndTransformFeedbackEXT(a0: u64, a1: u32, a2: u32, a3: u64, a4: u64) -> ();
vkCmdExecuteCommands(a0: u64, a1: u32, a2: u64) -> ();
vkCmdFillBuffer(a0: u64, a1: u64, a2: u64, a3: u64, a4: u32) -> ();
vkCmdInsertDebugUtilsLabelEXT(a0: u64, a1: u64) -> ();
vkCmdNextSubpass(a0: u64, a1: u32) -> ();
vkCmdNextSubpass2(a0: u64, a1: u64, a2: u64) -> ();
vkCmdPipelineBarrier(a0: u64, a1: u32, a2: u32, a3: u32, a4: u32, a5: u64, a6: u32, a7: u64, a8: u32, a9: u64) -> ();
vkCmdPipelineBarrier2(a0: u64, a1: u64) -> ();
vkCmdPushConstants(a0: u64, a1: u64, a2: u32, a3: u32, a4: u32, a5: u64) -> ();
vkCmdPushConstants2(a0: u64, a1: u64) -> ();
vkCmdPushDescriptorSet(a0: u64, a1: u32, a2: u64, a3: u32, a4: u32, a5: u64) -> ();
vkCmdPushDescriptorSet2(a0: u64, a1: u64) -> ();
vkCmdPushDescriptorSetWithTemplate(a0: u64, a1: u64, a2: u64, a3: u32, a4: u64) -> ();
vkCmdPushDescriptorSetWithTemplate2(a0: u64, a1: u64) -> ();
vkCmdResetEvent(a0: u64, a1: u64, a2: u32) -> ();
vkCmdResetEvent2(a0: u64, a1: u64, a2: u64) -> ();
vkCmdResetQueryPool(a0: u64, a1: u64, a2: u32, a3: u32) -> ();
vkCmdResolveImage(a0: u64, a1: u64, a2: u32, a3: u64, a4: u32, a5: u32, a6: u64) -> ();
vkCmdResolveImage2(a0: u64, a1: u64) -> ();
vkCmdSetAlphaToCoverageEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetAlphaToOneEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetAttachmentFeedbackLoopEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetBlendConstants(a0: u64, a1: u64) -> ();
vkCmdSetColorBlendAdvancedEXT(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetColorBlendEnableEXT(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetColorBlendEquationEXT(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetColorWriteEnableEXT(a0: u64, a1: u32, a2: u64) -> ();
vkCmdSetColorWriteMaskEXT(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetConservativeRasterizationModeEXT(a0: u64, a1: u32) -> ();
vkCmdSetCullMode(a0: u64, a1: u32) -> ();
vkCmdSetDepthBias(a0: u64, a1: f32, a2: f32, a3: f32) -> ();
vkCmdSetDepthBias2EXT(a0: u64, a1: u64) -> ();
vkCmdSetDepthBiasEnable(a0: u64, a1: u32) -> ();
vkCmdSetDepthBounds(a0: u64, a1: f32, a2: f32) -> ();
vkCmdSetDepthBoundsTestEnable(a0: u64, a1: u32) -> ();
vkCmdSetDepthClampEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetDepthClampRangeEXT(a0: u64, a1: u32, a2: u64) -> ();
vkCmdSetDepthClipEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetDepthClipNegativeOneToOneEXT(a0: u64, a1: u32) -> ();
vkCmdSetDepthCompareOp(a0: u64, a1: u32) -> ();
vkCmdSetDepthTestEnable(a0: u64, a1: u32) -> ();
vkCmdSetDepthWriteEnable(a0: u64, a1: u32) -> ();
vkCmdSetDeviceMask(a0: u64, a1: u32) -> ();
vkCmdSetDiscardRectangleEXT(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetDiscardRectangleEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetDiscardRectangleModeEXT(a0: u64, a1: u32) -> ();
vkCmdSetEvent(a0: u64, a1: u64, a2: u32) -> ();
vkCmdSetEvent2(a0: u64, a1: u64, a2: u64) -> ();
vkCmdSetExtraPrimitiveOverestimationSizeEXT(a0: u64, a1: f32) -> ();
vkCmdSetFragmentShadingRateKHR(a0: u64, a1: u64, a2: u64) -> ();
vkCmdSetFrontFace(a0: u64, a1: u32) -> ();
vkCmdSetLineRasterizationModeEXT(a0: u64, a1: u32) -> ();
vkCmdSetLineStipple(a0: u64, a1: u32, a2: u16) -> ();
vkCmdSetLineStippleEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetLineWidth(a0: u64, a1: f32) -> ();
vkCmdSetLogicOpEXT(a0: u64, a1: u32) -> ();
vkCmdSetLogicOpEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetPatchControlPointsEXT(a0: u64, a1: u32) -> ();
vkCmdSetPolygonModeEXT(a0: u64, a1: u32) -> ();
vkCmdSetPrimitiveRestartEnable(a0: u64, a1: u32) -> ();
vkCmdSetPrimitiveTopology(a0: u64, a1: u32) -> ();
vkCmdSetProvokingVertexModeEXT(a0: u64, a1: u32) -> ();
vkCmdSetRasterizationSamplesEXT(a0: u64, a1: u32) -> ();
vkCmdSetRasterizationStreamEXT(a0: u64, a1: u32) -> ();
vkCmdSetRasterizerDiscardEnable(a0: u64, a1: u32) -> ();
vkCmdSetRenderingAttachmentLocations(a0: u64, a1: u64) -> ();
vkCmdSetRenderingInputAttachmentIndices(a0: u64, a1: u64) -> ();
vkCmdSetSampleLocationsEXT(a0: u64, a1: u64) -> ();
vkCmdSetSampleLocationsEnableEXT(a0: u64, a1: u32) -> ();
vkCmdSetSampleMaskEXT(a0: u64, a1: u32, a2: u64) -> ();
vkCmdSetScissor(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetScissorWithCount(a0: u64, a1: u32, a2: u64) -> ();
vkCmdSetStencilCompareMask(a0: u64, a1: u32, a2: u32) -> ();
vkCmdSetStencilOp(a0: u64, a1: u32, a2: u32, a3: u32, a4: u32, a5: u32) -> ();
vkCmdSetStencilReference(a0: u64, a1: u32, a2: u32) -> ();
vkCmdSetStencilTestEnable(a0: u64, a1: u32) -> ();
vkCmdSetStencilWriteMask(a0: u64, a1: u32, a2: u32) -> ();
vkCmdSetTessellationDomainOriginEXT(a0: u64, a1: u32) -> ();
vkCmdSetVertexInputEXT(a0: u64, a1: u32, a2: u64, a3: u32, a4: u64) -> ();
vkCmdSetViewport(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkCmdSetViewportWithCount(a0: u64, a1: u32, a2: u64) -> ();
vkCmdUpdateBuffer(a0: u64, a1: u64, a2: u64, a3: u64, a4: u64) -> ();
vkCmdWaitEvents(a0: u64, a1: u32, a2: u64, a3: u32, a4: u32, a5: u32, a6: u64, a7: u32, a8: u64, a9: u32, a10: u64) -> ();
vkCmdWaitEvents2(a0: u64, a1: u32, a2: u64, a3: u64) -> ();
vkCmdWriteTimestamp(a0: u64, a1: u32, a2: u64, a3: u32) -> ();
vkCmdWriteTimestamp2(a0: u64, a1: u64, a2: u64, a3: u32) -> ();
vkCopyImageToImage(a0: u64, a1: u64) -> i32;
vkCopyImageToMemory(a0: u64, a1: u64) -> i32;
vkCopyMemoryToImage(a0: u64, a1: u64) -> i32;
vkCreateBuffer(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateBufferView(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateCommandPool(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateComputePipelines(a0: u64, a1: u64, a2: u32, a3: u64, a4: u64, a5: u64) -> i32;
vkCreateDescriptorPool(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateDescriptorSetLayout(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateDescriptorUpdateTemplate(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateDevice(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateEvent(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateFence(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateFramebuffer(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateGraphicsPipelines(a0: u64, a1: u64, a2: u32, a3: u64, a4: u64, a5: u64) -> i32;
vkCreateHeadlessSurfaceEXT(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateImage(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateImageView(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateInstance(a0: u64, a1: u64, a2: u64) -> i32;
vkCreatePipelineCache(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreatePipelineLayout(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreatePrivateDataSlot(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateQueryPool(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateRenderPass(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateRenderPass2(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateSampler(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateSamplerYcbcrConversion(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateSemaphore(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateShaderModule(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateShadersEXT(a0: u64, a1: u32, a2: u64, a3: u64, a4: u64) -> i32;
vkCreateSwapchainKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateWaylandSurfaceKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateXcbSurfaceKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkCreateXlibSurfaceKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkDebugMarkerSetObjectNameEXT(a0: u64, a1: u64) -> i32;
vkDebugMarkerSetObjectTagEXT(a0: u64, a1: u64) -> i32;
vkDestroyBuffer(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyBufferView(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyCommandPool(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyDescriptorPool(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyDescriptorSetLayout(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyDescriptorUpdateTemplate(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyDevice(a0: u64, a1: u64) -> ();
vkDestroyEvent(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyFence(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyFramebuffer(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyImage(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyImageView(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyInstance(a0: u64, a1: u64) -> ();
vkDestroyPipeline(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyPipelineCache(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyPipelineLayout(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyPrivateDataSlot(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyQueryPool(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyRenderPass(a0: u64, a1: u64, a2: u64) -> ();
vkDestroySampler(a0: u64, a1: u64, a2: u64) -> ();
vkDestroySamplerYcbcrConversion(a0: u64, a1: u64, a2: u64) -> ();
vkDestroySemaphore(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyShaderEXT(a0: u64, a1: u64, a2: u64) -> ();
vkDestroyShaderModule(a0: u64, a1: u64, a2: u64) -> ();
vkDestroySurfaceKHR(a0: u64, a1: u64, a2: u64) -> ();
vkDestroySwapchainKHR(a0: u64, a1: u64, a2: u64) -> ();
vkDeviceWaitIdle(a0: u64) -> i32;
vkEndCommandBuffer(a0: u64) -> i32;
vkFlushMappedMemoryRanges(a0: u64, a1: u32, a2: u64) -> i32;
vkFreeCommandBuffers(a0: u64, a1: u64, a2: u32, a3: u64) -> ();
vkFreeDescriptorSets(a0: u64, a1: u64, a2: u32, a3: u64) -> i32;
vkFreeMemory(a0: u64, a1: u64, a2: u64) -> ();
vkGetBufferDeviceAddress(a0: u64, a1: u64) -> u64;
vkGetBufferMemoryRequirements(a0: u64, a1: u64, a2: u64) -> ();
vkGetBufferMemoryRequirements2(a0: u64, a1: u64, a2: u64) -> ();
vkGetBufferOpaqueCaptureAddress(a0: u64, a1: u64) -> u64;
vkGetCalibratedTimestampsKHR(a0: u64, a1: u32, a2: u64, a3: u64, a4: u64) -> i32;
vkGetDescriptorSetLayoutSupport(a0: u64, a1: u64, a2: u64) -> ();
vkGetDeviceBufferMemoryRequirements(a0: u64, a1: u64, a2: u64) -> ();
vkGetDeviceGroupPeerMemoryFeatures(a0: u64, a1: u32, a2: u32, a3: u32, a4: u64) -> ();
vkGetDeviceGroupPresentCapabilitiesKHR(a0: u64, a1: u64) -> i32;
vkGetDeviceGroupSurfacePresentModesKHR(a0: u64, a1: u64, a2: u64) -> i32;
vkGetDeviceImageMemoryRequirements(a0: u64, a1: u64, a2: u64) -> ();
vkGetDeviceImageSparseMemoryRequirements(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkGetDeviceImageSubresourceLayout(a0: u64, a1: u64, a2: u64) -> ();
vkGetDeviceMemoryCommitment(a0: u64, a1: u64, a2: u64) -> ();
vkGetDeviceMemoryOpaqueCaptureAddress(a0: u64, a1: u64) -> u64;
vkGetDeviceQueue(a0: u64, a1: u32, a2: u32, a3: u64) -> ();
vkGetDeviceQueue2(a0: u64, a1: u64, a2: u64) -> ();
vkGetEventStatus(a0: u64, a1: u64) -> i32;
vkGetFenceFdKHR(a0: u64, a1: u64, a2: u64) -> i32;
vkGetFenceStatus(a0: u64, a1: u64) -> i32;
vkGetImageMemoryRequirements(a0: u64, a1: u64, a2: u64) -> ();
vkGetImageMemoryRequirements2(a0: u64, a1: u64, a2: u64) -> ();
vkGetImageSparseMemoryRequirements(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkGetImageSparseMemoryRequirements2(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkGetImageSubresourceLayout(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkGetImageSubresourceLayout2(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkGetMemoryFdKHR(a0: u64, a1: u64, a2: u64) -> i32;
vkGetMemoryFdPropertiesKHR(a0: u64, a1: u32, a2: u32, a3: u64) -> i32;
vkGetMemoryHostPointerPropertiesEXT(a0: u64, a1: u32, a2: u64, a3: u64) -> i32;
vkGetPipelineCacheData(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkGetPrivateData(a0: u64, a1: u32, a2: u64, a3: u64, a4: u64) -> ();
vkGetQueryPoolResults(a0: u64, a1: u64, a2: u32, a3: u32, a4: u64, a5: u64, a6: u64, a7: u32) -> i32;
vkGetRenderAreaGranularity(a0: u64, a1: u64, a2: u64) -> ();
vkGetRenderingAreaGranularity(a0: u64, a1: u64, a2: u64) -> ();
vkGetSemaphoreCounterValue(a0: u64, a1: u64, a2: u64) -> i32;
vkGetSemaphoreFdKHR(a0: u64, a1: u64, a2: u64) -> i32;
vkGetShaderBinaryDataEXT(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkGetSwapchainImagesKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkImportFenceFdKHR(a0: u64, a1: u64) -> i32;
vkImportSemaphoreFdKHR(a0: u64, a1: u64) -> i32;
vkInvalidateMappedMemoryRanges(a0: u64, a1: u32, a2: u64) -> i32;
vkMapMemory(a0: u64, a1: u64, a2: u64, a3: u64, a4: u32, a5: u64) -> i32;
vkMapMemory2(a0: u64, a1: u64, a2: u64) -> i32;
vkMergePipelineCaches(a0: u64, a1: u64, a2: u32, a3: u64) -> i32;
vkQueueBeginDebugUtilsLabelEXT(a0: u64, a1: u64) -> ();
vkQueueBindSparse(a0: u64, a1: u32, a2: u64, a3: u64) -> i32;
vkQueueEndDebugUtilsLabelEXT(a0: u64) -> ();
vkQueueInsertDebugUtilsLabelEXT(a0: u64, a1: u64) -> ();
vkQueuePresentKHR(a0: u64, a1: u64) -> i32;
vkQueueSubmit(a0: u64, a1: u32, a2: u64, a3: u64) -> i32;
vkQueueSubmit2(a0: u64, a1: u32, a2: u64, a3: u64) -> i32;
vkQueueWaitIdle(a0: u64) -> i32;
vkReleaseSwapchainImagesKHR(a0: u64, a1: u64) -> i32;
vkResetCommandBuffer(a0: u64, a1: u32) -> i32;
vkResetCommandPool(a0: u64, a1: u64, a2: u32) -> i32;
vkResetDescriptorPool(a0: u64, a1: u64, a2: u32) -> i32;
vkResetEvent(a0: u64, a1: u64) -> i32;
vkResetFences(a0: u64, a1: u32, a2: u64) -> i32;
vkResetQueryPool(a0: u64, a1: u64, a2: u32, a3: u32) -> ();
vkSetDebugUtilsObjectNameEXT(a0: u64, a1: u64) -> i32;
vkSetDebugUtilsObjectTagEXT(a0: u64, a1: u64) -> i32;
vkSetDeviceMemoryPriorityEXT(a0: u64, a1: u64, a2: f32) -> ();
vkSetEvent(a0: u64, a1: u64) -> i32;
vkSetHdrMetadataEXT(a0: u64, a1: u32, a2: u64, a3: u64) -> ();
vkSetPrivateData(a0: u64, a1: u32, a2: u64, a3: u64, a4: u64) -> i32;
vkSignalSemaphore(a0: u64, a1: u64) -> i32;
vkTransitionImageLayout(a0: u64, a1: u32, a2: u64) -> i32;
vkTrimCommandPool(a0: u64, a1: u64, a2: u32) -> ();
vkUnmapMemory(a0: u64, a1: u64) -> ();
vkUnmapMemory2(a0: u64, a1: u64) -> i32;
vkUpdateDescriptorSetWithTemplate(a0: u64, a1: u64, a2: u64, a3: u64) -> ();
vkUpdateDescriptorSets(a0: u64, a1: u32, a2: u64, a3: u32, a4: u64) -> ();
vkWaitForFences(a0: u64, a1: u32, a2: u64, a3: u32, a4: u64) -> i32;
vkWaitForPresent2KHR(a0: u64, a1: u64, a2: u64) -> i32;
vkWaitForPresentKHR(a0: u64, a1: u64, a2: u64, a3: u64) -> i32;
vkWaitSemaphores(a0: u64, a1: u64, a2: u64) -> i32;
} } }
