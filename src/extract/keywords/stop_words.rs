//! Words that are no keywords.

use std::path::Path;

use duanci_core::error::{Result, memory};
use duanci_core::text::encoding::{decode, numbered_lines};

use super::options::KeywordOptions;
use super::spelling::Spelling;
use crate::extract::index::Index;

/// Function words, and the verbs that only carry a sentence. No keyword holds one.
const EMPTY: &str = "\
    是 有 为 要 会 能 可 应 让 使 说 做 来 去 到 出 想 看 给 请 称 叫 像 没 成 得 用 达 占 较 时 们 等 起 进 \
    我们 你们 他们 她们 它们 咱们 自己 大家 别人 人们 本文 本人 笔者 这个 那个 这些 那些 这样 那样 这种 那种 这里 那里 \
    这么 那么 什么 怎么 怎样 如何 为什么 哪些 哪里 其中 其他 其它 各种 每个 所有 任何 一些 一个 一种 一样 一直 一定 \
    一下 一点 一起 一般 一切 很多 许多 不少 有些 有的 有点 因为 所以 因此 但是 可是 不过 然而 而且 并且 以及 或者 还是 \
    如果 虽然 尽管 即使 只要 只有 由于 于是 然后 此外 另外 同时 从而 不仅 对于 关于 根据 按照 通过 经过 随着 为了 除了 \
    基于 针对 作为 已经 曾经 正在 将要 仍然 依然 非常 十分 比较 更加 特别 尤其 甚至 几乎 其实 确实 真的 当然 只是 就是 \
    不是 也是 都是 还有 没有 可以 可能 能够 应该 应当 必须 需要 不能 不会 不要 无法 之后 之前 以后 以前 之间 以上 以下 \
    以来 目前 现在 当时 今天 昨天 今年 去年 近日 日前 最后 首先 其次 分别 进一步 进行 具有 成为 属于 包括 存在 使得 导致 \
    得到 得出 给出 取得 达到 提出 提供 采用 采取 利用 运用 表示 表明 认为 指出 觉得 知道 看到 发现 出现 介绍 说明 探讨 \
    阐述 论述 浅谈 浅析 试论 初探 探析 据悉 强调 希望 开始 继续 出来 起来 下来 下去 过来 时候 东西 事情 样子 例如 比如 \
    是否 有关 相关 不同 主要 重要 \
    a an the and or but if then else not no of to in on at by for from with without as into about over than \
    is are was were be been being am do does did has have had will would can could shall should may might must \
    i you he she it we they me him her us them my your his its our their this that these those there here \
    what which who when where why how all any each some such so also only very more most other etc vs";

/// Words that say nothing by themselves, but may end a term, as in 主成分分析.
const VAGUE: &str = "\
    研究 分析 方法 影响 问题 结果 应用 作用 目的 结论 情况 方面 过程 基础 特点 意义 使用 实现 效果 方式 内容 部分 \
    因素 条件 现状 对策 措施 原因 程度 水平 时间 地方 记者 感觉 观察 思考 建立 提高 增加 发生 产生 形成 建议 要求";

/// Reads a file with a stop word on each line, in any encoding that can be detected.
pub fn read_stop_words(path: impl AsRef<Path>) -> Result<Vec<String>> {
    let path = path.as_ref();
    let bytes = duanci_core::model::container::read_whole(path)?;
    memory::guarded(|| {
        let text = decode(&bytes, None).map_err(|error| error.in_file(path))?;
        Ok(memory::collected(
            numbered_lines(&text).filter(|(_, word)| !word.is_empty()).map(|(_, word)| memory::owned(word)),
        ))
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    No,
    Vague,
    Stop,
}

#[derive(Clone, Debug)]
pub struct StopWords {
    /// The stop words, and then the vague ones.
    index: Index,
    stops: usize,
}

impl StopWords {
    pub fn new(options: &KeywordOptions) -> Result<Self> {
        let built_in = |list: &'static str| list.split(' ').filter(|_| !options.keep_common_words);
        let (mut index, mut stops) = (Index::default(), 0);
        // A sparse table, since nearly every word that is looked up is absent.
        index.reset(2048 + options.stop_words.len())?;
        for word in built_in(EMPTY).chain(options.stop_words.iter().map(String::as_str)) {
            stops = stops.max(1 + index.number(Spelling::of(word.as_bytes()).key)?);
        }
        for word in built_in(VAGUE) {
            index.number(Spelling::of(word.as_bytes()).key)?;
        }
        Ok(Self { index, stops })
    }

    #[inline(always)]
    pub fn listed(&self, key: u64) -> Listed {
        let number = self.index.get(key).unwrap_or(usize::MAX);
        [Listed::No, Listed::Vague, Listed::Stop][usize::from(number != usize::MAX) + usize::from(number < self.stops)]
    }
}
