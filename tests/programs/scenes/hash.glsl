// Numbers that look random, and are the same on every device.

uint hash(uint value) {
    value = (value ^ value >> 16) * 0x7feb352du;
    value = (value ^ value >> 15) * 0x846ca68bu;
    return value ^ value >> 16;
}

float hash_fraction(uint value) {
    return float(hash(value) >> 16) / 65536.0;
}
