/* Holds F12 down for as long as a finger would. */
#include <windows.h>

int main(void) {
    keybd_event(VK_F12, 0, 0, 0);
    Sleep(100);
    keybd_event(VK_F12, 0, KEYEVENTF_KEYUP, 0);
}
