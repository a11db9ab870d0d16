//! Telling encoded data, such as base64, from text. This is revision 2, and frozen.

/// Shorter stretches are hashes, keys and addresses, which people do search for. No query is longer.
const LONGEST_TEXT: usize = 512;
/// The lines of wrapped data are at least so long.
const SHORTEST_LINE: usize = 60;

/// Where the stretch of data's alphabet at `start` ends, and whether it is data.
pub fn stretch_at(text: &[u8], start: usize) -> (usize, bool) {
    let (mut end, mut changes) = (start, 0);
    let mut at = start;
    loop {
        let line = &text[at..];
        let line =
            &line[..line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+/-_".contains(byte)).count()];
        if at > start && line.len() < SHORTEST_LINE {
            break;
        }
        end = at + line.len();
        if line.len() < SHORTEST_LINE {
            break;
        }
        let count = |is_change: fn(u8, u8) -> bool| line.windows(2).filter(|two| is_change(two[0], two[1])).count();
        let of_case = count(|a, b| a.is_ascii_lowercase() && b.is_ascii_uppercase());
        changes += of_case + count(|a, b| a.is_ascii_digit() && b.is_ascii_alphabetic()) * 2;
        // Lines in one case are a list of hashes.
        at = match text[end..] {
            [b'\n', ..] if of_case > 0 => end + 1,
            [b'\r', b'\n', ..] if of_case > 0 => end + 2,
            _ => break,
        };
    }
    (end, end - start > LONGEST_TEXT && changes * 5 > end - start)
}
