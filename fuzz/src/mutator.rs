//! Edits of whole characters. libFuzzer's own are of bytes, and most of those make Chinese text invalid.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::targets::CHOICES;

/// What the rules, the planner and the readers of files look for, parted by `¦`.
const PIECES: &str = "的¦了¦和¦呢¦甚麼¦瞭解¦六安¦图书馆¦中华人民共和国¦欧阳¦张伟¦公司¦北京¦年¦月¦日¦点半¦下午¦第¦百分之¦万¦亿¦美元¦公斤¦〇¦三十五¦\
    0¦1¦12¦400¦2024¦1234567¦1,500¦3.5¦%¦‰¦５¦a¦B¦Pro¦of¦the¦bei¦jing¦xi'an¦zh¦lü¦α¦é¦www.¦https://¦@¦.cn¦C++¦#¦-¦.¦,¦:¦/¦_¦|¦;¦=¦=>¦\
    \"¦'¦’¦·¦√¦，¦。¦、¦：¦ ¦\t¦\n¦\r\n¦\n\n¦\0¦\u{3000}¦\u{301}¦\u{AD}¦\u{200B}¦\u{200D}¦\u{FE0F}¦\u{FEFF}¦½¦㈱¦ﷺ¦👨‍👩‍👧¦🇨🇳¦𠮷¦\
    \u{20} n¦ nz¦/v¦ +force¦ +split=¦ // ¦ B-NP¦ I-PER¦ O¦Aa01A01= ";

const SCRIPTS: [RangeInclusive<char>; 8] = [
    '\0'..='\u{7F}',
    '\u{80}'..='\u{11FF}',
    '\u{2000}'..='\u{33FF}',
    '一'..='龥',
    '一'..='龥',
    '\u{F900}'..='\u{FFFF}',
    '\u{1F000}'..='\u{2FFFF}',
    '\0'..=char::MAX,
];

/// Replaces a few characters, or none, by a piece, a character or a stretch of the text. A third of inputs are left.
pub fn edit_text(input: &[u8], random: &mut fastrand::Rng) -> Option<Vec<u8>> {
    static SPLIT: LazyLock<Vec<&str>> = LazyLock::new(|| PIECES.split('¦').collect());
    if input.len() < CHOICES || random.u8(..3) == 0 {
        return None;
    }
    let boundary = |from: usize| (from..input.len()).find(|&at| input[at] & 0xC0 != 0x80).unwrap_or(input.len());
    let mut stretch = |longest: usize| {
        let start = boundary(random.usize(CHOICES..=input.len()));
        start..boundary(start + random.usize(..=longest) * usize::from(random.bool()))
    };
    let (replaced, copied, mut character) = (stretch(6), stretch(18), [0; 4]);
    let new = match random.u8(..4) {
        0 => &input[copied],
        1 => {
            let script = SCRIPTS[random.usize(..SCRIPTS.len())].clone();
            random.char(script).encode_utf8(&mut character).as_bytes()
        }
        _ => SPLIT[random.usize(..SPLIT.len())].as_bytes(),
    };
    Some([&input[..replaced.start], new, &input[replaced.end..]].concat())
}
