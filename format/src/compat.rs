//! The paths and names of the first release, for programs that were built on it. What they lead to
//! is in `vkrepro-api` and `vkrepro-tracking`.
#![allow(deprecated)]

pub mod root {
    pub use vkrepro_api::{
        self as api, Call, Error, Id, Result, Struct, Value, for_each_call, limits, texel,
    };
    pub use vkrepro_tracking::{
        Counter, Data, DeviceInfo, Ending, Entry, Fact, Grade, Grid, HostLayout, HostWrite, ImageFacts,
        Origin, Outcome, Part, Piece, Place, Quality, Snapshot, Tracker, UNFINISHED, ledger,
    };

    #[deprecated = "use `vkrepro_tracking::Subresource`"]
    pub type Plane = vkrepro_tracking::Subresource;

    pub mod contents {
        pub use vkrepro_tracking::contents::*;

        #[deprecated = "use `EffectApplier`"]
        pub type Painter<'a> = EffectApplier<'a>;
    }

    pub mod execute {
        use vkrepro_api::{Id, Struct};
        pub use vkrepro_tracking::execute::*;
        use vkrepro_tracking::state::{Image, State};

        #[deprecated = "use `CopyGeometry`"]
        pub type BufferImageCopy = CopyGeometry;

        #[deprecated = "use `CopyGeometry::bytes`"]
        pub fn host_copy_bytes(image: &Image, copy: &Struct) -> u64 {
            CopyGeometry::new(image, copy).bytes()
        }

        #[deprecated = "use `flat_commands`"]
        pub fn flatten(state: &State, command_buffer: Id) -> Vec<FlatCommand> {
            let mut commands = Vec::new();
            Executor::new(state, &mut commands).run(command_buffer);
            commands
        }
    }

    pub mod state {
        use ash::vk::GraphicsPipelineLibraryFlagsEXT as Parts;
        use vkrepro_api::Struct;
        use vkrepro_api::view::VkGraphicsPipelineCreateInfo;
        pub use vkrepro_tracking::state::*;

        #[deprecated = "use `VkGraphicsPipelineCreateInfo::parts`"]
        pub fn pipeline_parts(info: &Struct) -> Parts {
            info.view().unwrap_or(&VkGraphicsPipelineCreateInfo::default()).parts()
        }

        #[deprecated = "use `swapchain_image`"]
        pub fn swapchain_image_info(swapchain: &Struct) -> Struct {
            swapchain_image(swapchain.view().unwrap_or(&Default::default())).into()
        }
    }
}

pub mod codec {
    pub use vkrepro_api::wire;
}

pub mod container {
    pub use vkrepro_api::wire::calls_in;
}
