//! A plain window that shows pictures.

use std::error::Error;
use std::io;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::{
    BITMAPINFO, BITMAPINFOHEADER, DIB_RGB_COLORS, GetDC, ReleaseDC, SetDIBitsToDevice,
};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::w;

const STYLE: WINDOW_STYLE = WS_CAPTION | WS_SYSMENU | WS_MINIMIZEBOX;

pub struct Window {
    handle: HWND,
    size: Option<[u16; 2]>,
}

impl Window {
    pub fn open() -> Result<Window, Box<dyn Error>> {
        let class = WNDCLASSW {
            lpfnWndProc: Some(DefWindowProcW),
            lpszClassName: w!("vkrepro"),
            ..Default::default()
        };
        let (name, title, place) = (class.lpszClassName, w!("vkrepro replay"), CW_USEDEFAULT);
        // SAFETY: the strings are static. A class that is there already is as good.
        let handle = unsafe {
            RegisterClassW(&class);
            CreateWindowExW(
                0,
                name,
                title,
                STYLE,
                place,
                place,
                1,
                1,
                null_mut(),
                null_mut(),
                null_mut(),
                null(),
            )
        };
        if handle.is_null() {
            Err(io::Error::last_os_error().into())
        } else {
            Ok(Window { handle, size: None })
        }
    }

    /// Each pixel is blue, green, red and a spare byte.
    pub fn put(&mut self, size: [u16; 2], pixels: &[u8]) -> Result<(), Box<dyn Error>> {
        let [width, height] = size.map(i32::from);
        assert!(pixels.len() >= 4 * usize::from(size[0]) * usize::from(size[1]));
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: width,
            // The first row is the top one.
            biHeight: -height,
            biPlanes: 1,
            biBitCount: 32,
            ..Default::default()
        };
        let (info, mut message) = (BITMAPINFO { bmiHeader: header, ..Default::default() }, MSG::default());
        // SAFETY: there are as many pixels as the header says. Calls fail once the user has closed the window.
        let lines = unsafe {
            if self.size.replace(size) != Some(size) {
                let mut frame = RECT { left: 0, top: 0, right: width, bottom: height };
                AdjustWindowRect(&mut frame, STYLE, 0);
                let (across, down) = (frame.right - frame.left, frame.bottom - frame.top);
                SetWindowPos(
                    self.handle,
                    null_mut(),
                    0,
                    0,
                    across,
                    down,
                    SWP_NOMOVE | SWP_NOZORDER | SWP_SHOWWINDOW,
                );
            }
            while PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                DispatchMessageW(&message);
            }
            let (context, [across, down], bits) =
                (GetDC(self.handle), size.map(u32::from), pixels.as_ptr().cast());
            let lines =
                SetDIBitsToDevice(context, 0, 0, across, down, 0, 0, 0, down, bits, &info, DIB_RGB_COLORS);
            ReleaseDC(self.handle, context);
            lines
        };
        if lines == 0 { Err("the window is closed".into()) } else { Ok(()) }
    }
}
