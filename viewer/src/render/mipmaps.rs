//! Mipmaps for the textures that are made on the CPU.

/// Returns a square of RGBA bytes with each smaller mipmap after it.
pub(super) fn with_mipmaps(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut start = 0;
    let mut side = (bytes.len() / 4).isqrt();
    while side > 1 {
        for y in 0..side / 2 {
            for x in 0..2 * side {
                let at = start + 8 * y * side + 2 * x - x % 4;
                let sum = [0, 4, 4 * side, 4 * side + 4]
                    .iter()
                    .map(|offset| u16::from(bytes[at + offset]))
                    .sum::<u16>();
                // Halves go to the even neighbour, or each level would be brighter than the last.
                bytes.push(((sum + 1 + (sum >> 2 & 1)) / 4) as u8);
            }
        }
        start += 4 * side * side;
        side /= 2;
    }
    bytes
}
