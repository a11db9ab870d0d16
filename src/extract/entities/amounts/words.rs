//! The words that dates and amounts are made of.

use std::sync::LazyLock;

use duanci_core::text::character::{folded, plain_symbol};

use super::reader::NUMERALS;

/// What a listed word can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Year,
    Month,
    Day,
    /// 号, which numbers other things too.
    DayOrNumber,
    Century,
    Decade,
    Era,
    /// Names a year, a month or a week, of which a part may follow.
    NamedPeriod,
    NamedDay,
    /// A part of a year or a month.
    Stage,
    PartOfDay,
    /// Names a day and a part of it.
    NamedTime,
    Hour,
    /// Follows an hour, and shows that it is one.
    OnTheClock,
    Minute,
    Second,
    CurrencySign,
    Currency,
    /// A currency's name, which may stand before an amount or after its unit.
    CurrencyName,
    /// 块, which counts other things too.
    Piece,
    Coin,
    PercentBefore,
    PercentAfter,
    Unit,
    /// Stands between a number and its unit.
    Roughly,
    Range,
}

const LISTS: &[(Class, &str)] = &[
    (Class::Year, "年 年度 财年"),
    (Class::Month, "月 月份"),
    (Class::Day, "日"),
    (Class::DayOrNumber, "号"),
    (Class::Century, "世纪"),
    (Class::Decade, "年代"),
    (Class::Era, "公元 公元前 西元 西元前 民国"),
    (
        Class::NamedPeriod,
        "今年 去年 明年 前年 后年 同年 次年 翌年 本月 上月 下月 同月 上个月 下个月 这个月 本周 上周 下周 这周 本世纪 上世纪 \
         上个世纪 正月 腊月 元月",
    ),
    (
        Class::NamedDay,
        "今天 昨天 明天 前天 后天 今日 昨日 明日 周一 周二 周三 周四 周五 周六 周日 周末 星期一 星期二 星期三 星期四 星期五 \
         星期六 星期日 星期天 礼拜一 礼拜二 礼拜三 礼拜四 礼拜五 礼拜六 礼拜天 上周一 上周二 上周三 上周四 上周五 上周六 \
         上周日 上周末 本周一 本周二 本周三 本周四 本周五 本周六 本周日 本周末 下周一 下周二 下周三 下周四 下周五 下周六 \
         下周日 下周末",
    ),
    (
        Class::Stage,
        "初 底 末 初期 中期 末期 中叶 年初 年底 年末 月初 月底 月末 上旬 中旬 下旬 上半年 下半年 春季 夏季 秋季 冬季 一季度 \
         二季度 三季度 四季度 第一季度 第二季度 第三季度 第四季度 前三季度",
    ),
    (Class::PartOfDay, "凌晨 清晨 早晨 早上 上午 中午 下午 傍晚 晚上 晚间 夜里 深夜 午夜 晚"),
    (Class::NamedTime, "今晚 昨晚 明晚 今早 明早 今晨 昨夜 今夜"),
    (Class::Hour, "点 时"),
    (Class::OnTheClock, "钟 整 半 一刻 三刻"),
    (Class::Minute, "分"),
    (Class::Second, "秒"),
    (Class::CurrencySign, "$ ¥ ￥ € £ ￡ us$ hk$ nt$"),
    (
        Class::Currency,
        "元 块钱 元钱 毛钱 角钱 分钱 美元 美金 美分 欧元 日元 日圆 英镑 港元 港币 澳元 加元 韩元 新元 台币 卢布 卢比 法郎 马克 \
         泰铢 比索 里拉 澳门元 新加坡元 瑞士法郎",
    ),
    (Class::CurrencyName, "人民币 新台币 rmb cny usd eur hkd"),
    (Class::Piece, "块"),
    (Class::Coin, "角 毛"),
    (Class::PercentBefore, "百分之 千分之"),
    (Class::PercentAfter, "% ‰ 个百分点 个基点"),
    (
        Class::Unit,
        "米 千米 公里 厘米 毫米 微米 纳米 公分 公尺 英里 英尺 英寸 海里 寸 尺 光年 平方米 平米 平方公里 平方千米 平方厘米 \
         平方英里 平方英尺 平方公尺 公顷 亩 英亩 立方米 立方厘米 升 公升 毫升 加仑 桶 克 千克 公斤 毫克 微克 斤 吨 磅 盎司 克拉 \
         度 摄氏度 华氏度 ℃ ℉ ° °c °f 瓦 千瓦 兆瓦 千瓦时 伏 千伏 安培 毫安 毫安时 赫兹 分贝 马力 千卡 大卡 卡路里 像素 字节 \
         毫秒 秒钟 分钟 小时 个小时 个半小时 个多小时 天 周 个星期 个月 个半月 个多月 年半 周年 岁 岁半 周岁 \
         km cm mm nm kg mg ml kb mb gb tb hz khz mhz ghz kw kwh mah ms mbps gbps ㎡ ㎏ ㎞",
    ),
    (Class::Roughly, "多 余 来"),
    (Class::Range, "- ~ – — 至 到"),
];

pub const LONGEST: usize = 4;
const SLOTS: usize = 2048;

/// Open addressing over the words' characters, 16 bits each. A word's beginnings are there too, with no class.
pub struct Table([(u64, Option<Class>); SLOTS]);

pub static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table([(0, None); SLOTS]);
    for &(class, words) in LISTS {
        for word in words.split(' ') {
            let (mut key, mut slot) = (0, 0);
            for c in word.chars() {
                key = key << 16 | u64::from(folded(c));
                slot = table.slot_of(key);
                table.0[slot].0 = key;
            }
            table.0[slot].1 = Some(class);
        }
    }
    table
});

impl Table {
    #[inline]
    fn slot_of(&self, key: u64) -> usize {
        let mut slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 53) as usize;
        while self.0[slot].0 != key && self.0[slot].0 != 0 {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }

    /// `None` if no word begins so, and otherwise the class of the word that ends there, if one does.
    #[inline]
    pub fn get(&self, key: u64) -> Option<Option<Class>> {
        let (found, class) = self.0[self.slot_of(key)];
        (found == key && key != 0).then_some(class)
    }
}

/// Whether a word may open a date or an amount, by its first two characters. Each has a mask for either place, and
/// the two must share a bit.
pub struct Openers([[u8; 2]; 1 << 13]);

pub static OPENERS: LazyLock<Openers> = LazyLock::new(|| {
    use Class::*;
    const ALWAYS: u8 = 1;
    const NUMERAL: u8 = 2;
    let mut openers = Openers([[0, ALWAYS]; 1 << 13]);
    let mut add = |symbol: u16, place: usize, bit: u8| openers.0[usize::from(symbol) % (1 << 13)][place] |= bit;
    // Digits and letters, as the model sees them.
    b"0Aa".iter().for_each(|&class| add(class.into(), 0, ALWAYS));
    for numeral in NUMERALS.chars().chain(['半']).map(plain_symbol) {
        (0..2).for_each(|place| add(numeral, place, NUMERAL));
    }
    for (class, word) in LISTS.iter().flat_map(|&(class, words)| words.split(' ').map(move |word| (class, word))) {
        let mut symbols = word.chars().map(plain_symbol);
        let Some(first) = symbols.next() else { continue };
        if matches!(
            class,
            Era | NamedPeriod | NamedDay | PartOfDay | NamedTime | CurrencySign | CurrencyName | PercentBefore
        ) {
            let bit = 4 << (first % 6);
            add(first, 0, bit);
            add(symbols.next().unwrap_or(first), 1, bit);
        } else {
            add(first, 1, NUMERAL);
        }
    }
    openers
});

impl Openers {
    /// A word of one character has it twice.
    #[inline(always)]
    pub fn has(&self, first: u16, second: u16) -> bool {
        self.0[usize::from(first) % self.0.len()][0] & self.0[usize::from(second) % self.0.len()][1] != 0
    }
}

#[cfg(test)]
#[test]
fn each_listed_word_fits_a_key_and_has_one_class() {
    for &(class, words) in LISTS {
        for word in words.split(' ') {
            assert!((1..=LONGEST).contains(&word.chars().count()), "{word:?}");
            let key = word.chars().fold(0, |key, c| key << 16 | u64::from(folded(c)));
            assert_eq!(TABLE.get(key), Some(Some(class)), "{word}");
        }
    }
}
