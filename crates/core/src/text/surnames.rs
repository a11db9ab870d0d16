//! Chinese surnames. Fine mode parts names by them under revision 2, so the lists are frozen.

const SINGLE: &str = "\
    王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗高郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢姚沈钟姜崔谭陆范汪廖石金韦贾夏付\
    方邹熊白孟秦邱侯江尹薛闫雷龙黎史陶贺毛段郝顾龚邵万覃武钱戴严欧莫孔向常汤康易乔赖文施洪辛柯庄樊兰殷颜倪温牛翟安芦俞章鲁葛伍申尚聂齐焦\
    岳邢庞左涂梅祝耿关包盛裴童纪舒毕屈成柳曲游阮詹管宁单靳季甘苗符凌卓霍蒙尤谷司柴饶冉滕解牟艾华穆路古时费祁蒲房褚卫项鲍连吉宫骆喻岑景池\
    简车缪戚娄窦党米席隋瞿麦卜桂迟佟查萧傅阎郎仲邬巫姬臧荣冼蓝商桑卞郁栾刁沙丛寇甄苟虞敖巩佘邝匡鞠荆冀胥鄢谌奚粟冷晏蔺屠狄闵诸茅";

const COMPOUND: [&str; 24] = [
    "欧阳", "司马", "上官", "诸葛", "东方", "皇甫", "尉迟", "公孙", "慕容", "长孙", "宇文", "司徒", "司空", "夏侯",
    "令狐", "端木", "轩辕", "南宫", "西门", "独孤", "申屠", "淳于", "呼延", "濮阳",
];

/// The symbol of the three-byte character at `at`.
const fn symbol_at(text: &str, at: usize) -> u16 {
    let bytes = text.as_bytes();
    (bytes[at] as u16) << 12 | (bytes[at + 1] as u16 & 0x3F) << 6 | bytes[at + 2] as u16 & 0x3F
}

const IS_SINGLE: u8 = 1;
const STARTS_COMPOUND: u8 = 2;

/// Those two bits for each symbol.
static USES: [u8; 0x4000] = {
    const fn marked(mut uses: [u8; 0x4000], symbol: u16, bit: u8) -> [u8; 0x4000] {
        uses[symbol as usize / 4] |= bit << (symbol % 4 * 2);
        uses
    }
    let (mut uses, mut at) = ([0; 0x4000], 0);
    while at < SINGLE.len() {
        (uses, at) = (marked(uses, symbol_at(SINGLE, at), IS_SINGLE), at + 3);
    }
    at = 0;
    while at < COMPOUND.len() {
        (uses, at) = (marked(uses, symbol_at(COMPOUND[at], 0), STARTS_COMPOUND), at + 1);
    }
    uses
};

static PAIRS: [u32; COMPOUND.len()] = {
    let (mut pairs, mut at) = ([0; COMPOUND.len()], 0);
    while at < pairs.len() {
        pairs[at] = (symbol_at(COMPOUND[at], 0) as u32) << 16 | symbol_at(COMPOUND[at], 3) as u32;
        at += 1;
    }
    pairs
};

#[inline(always)]
fn has_use(symbol: u16, bit: u8) -> bool {
    USES[usize::from(symbol / 4)] >> (symbol % 4 * 2) & bit != 0
}

#[inline(always)]
pub fn is_single(symbol: u16) -> bool {
    has_use(symbol, IS_SINGLE)
}

#[inline(always)]
pub fn is_compound(symbols: &[u16]) -> bool {
    let [first, second] = *symbols else { return false };
    has_use(first, STARTS_COMPOUND) && PAIRS.contains(&(u32::from(first) << 16 | u32::from(second)))
}

/// The length of the surname, if these Han characters are shaped like a whole name.
#[inline(always)]
pub fn length_in(word: &[u16]) -> Option<usize> {
    match word.len() {
        3 | 4 if is_compound(&word[..2]) => Some(2),
        2 | 3 if is_single(word[0]) => Some(1),
        _ => None,
    }
}
