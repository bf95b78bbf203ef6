//! What the layer says to the user.

/// Tells the user something. Unlike `eprintln!`, it survives a closed standard error.
pub fn say(message: impl std::fmt::Display) {
    use std::io::Write;
    std::io::stderr().write_all(format!("vkrepro: {message}\n").as_bytes()).ok();
}

/// The text of a caught panic.
pub fn panic_text(payload: &(dyn std::any::Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
