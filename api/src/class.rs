//! The values in the table of calls, `generator/calls.txt`.

/// Where a call stands in the trace relative to the calls of other threads.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    /// A `vkCmd` call, which belongs to its command buffer.
    Command,
    /// Ordered on entry: another thread may act on its effect before it returns.
    Entry,
    /// Ordered on return: it makes an object, waits, or asks a question.
    Return,
}

/// What replay does with a call.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Replay {
    /// It goes to the driver.
    Forward,
    /// Replay gets the same result in its own way.
    Rebuild,
    /// It has no effect on contents, or its effect is in the trace in another form.
    Ignore,
}

/// What a call is. Those up to `PartialState` are commands.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Draw,
    /// It runs compute shaders, or traces rays.
    Dispatch,
    /// One of the five clear, fill and update commands.
    Clear,
    /// A copy, blit or resolve, or work that makes an acceleration structure.
    Copy,
    /// It runs secondary command buffers.
    Execute,
    BeginPass,
    NextSubpass,
    EndPass,
    /// State that means something only inside a render pass instance.
    PassState,
    Barrier,
    WaitEvents,
    /// It sets or resets an event.
    Event,
    Query,
    /// It begins or ends conditional rendering or transform feedback.
    Bracket,
    /// It binds or sets something for later draws and dispatches.
    State,
    /// The same, but it changes only some of what an earlier call of its name set.
    PartialState,

    /// A label or tag for debugging tools, in a command buffer or outside one.
    Annotation,
    /// It gives an object a name for debugging tools.
    Name,
    Create,
    /// It hands out objects that exist already, and may be asked again.
    Fetch,
    Destroy,
    BindMemory,
    BindSparse,
    /// It begins, ends or resets command buffers.
    Recording,
    Submit,
    Present,
    /// It takes or gives back swapchain images.
    Acquire,
    /// Success tells the program that some GPU work has finished.
    Wait,
    /// It has the host do to a resource what is otherwise a command's job.
    HostCommand,
    /// The host sets or resets an event, fence or semaphore.
    Signal,
    /// It exports an object to another device or process, or imports one.
    Share,
    /// It changes descriptor sets.
    Update,
    /// It maps, unmaps, flushes or invalidates memory.
    Mapping,
    /// It asks for something that only the capturing device understands, so that replay must translate it:
    /// an address, the handles of shader groups, or a descriptor and its place.
    Address,
    /// It asks for what lets another process have the same addresses.
    OpaqueAddress,
    /// Any other question, which changes nothing.
    Question,
    /// It changes nothing that a result depends on.
    Hint,
}
