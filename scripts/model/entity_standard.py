"""Bringing the teacher's spans into the standard of newspaper corpora, and mending its usual slips.

A name has no title. A place that is abbreviated to a character is a place. An organisation takes in the place before
it, but a government is only its place.
"""

import itertools
import re
from collections.abc import Iterator

from .entity_names import NO_NAME, Names
from .entity_teacher import TYPES, Span

SHORT_PLACES = frozenset(
    "中美俄日英法德韩朝意印巴以伊阿欧亚非澳加泰越菲港台京津沪渝粤闽浙苏皖赣鲁豫鄂湘川黔滇陕甘藏疆晋冀辽琼华乌叙黎埃波匈捷罗塔哈土希葡荷芬柬缅蒙墨南"
)
TITLE = re.compile(
    "某|老|总|氏|先生|女士|小姐|老师|教授|医生|大夫|主席|总理|总统|书记|同志|师傅|大爷|大娘|阿姨|[局厂校院部市县]长|经理"
)
# The ends of the names of organisations, of those that need no place before them, and of places.
BODY = re.compile(
    ".*(?:公司|集团|银行|大学|学院|中学|小学|学校|医院|[^机集约宴晚酒社体再领误学不]会|学会|委|[^全内局南北东西中胸头腹底顶干大细]部|[^结格布开全大时政败僵骗当]局"
    "|[^大餐客舞]厅|总署|公署|[^排插站梯军部]队|代表团|乐团|剧团|军团|联盟|研究所|研究院|科学院|设计院|法院|检察院|议院|事务所|派出所|交易所|办公室|办事处|管理处"
    "|电视台|电台|[报版讯志行作]社|日报|晚报|时报|厂|俱乐部|[使领]馆|领事馆|党|政协|人大|海关|中央|女篮|男篮|女排|男排|女足|男足|[海空陆]军|内阁|组织|研究中心|杜马)"
)
ALONE = re.compile(
    "[省市县区州]委|[中省市县]?纪委|国会|[参众]议院|国民议会|..+[^全内局南北东西中乐干大卖]部|.[协联]|世行|亚行|解放军|[美俄日英法德清苏国以]军"
)
SITE = re.compile(
    ".*(?:机场|铁路|公路|高速|大桥|隧道|广场|公园|车站|体育场|体育馆|博物馆|博物院|美术馆|纪念馆|大道|大街|校区|水库|油田|山脉|半岛|群岛|海峡|运河)|[省市县区镇乡村州岛山河湖港站路街寺桥湾郡]"
)
PLACE_END = re.compile("[省市县区镇乡村州岛山河湖港郡]|山脉|半岛|群岛")
LOOSE_END = re.compile("地区|大部|市区|一带|境内|.?政府|当局|[东西南北中]+部")
NAMING = {"nr", "ns", "nt", "nz", "nx", "j"}
INSIDE = NAMING | {"n", "vn", "b", "Ng", "an"}
FUNCTION = {"p", "u", "c", "d", "y", "r", "f", "w", "t", "q"}
BREAKS = frozenset(["据", "的", "电", "讯", "发", "，", "一家", "在", "是"])
MOST_WORDS = 7

# A first word, the word after the last, and a type.
Run = tuple[int, int, str]


class Mender:
    """One sentence, whose words are folded. `is_gold` says that people gave it its tags."""

    def __init__(self, names: Names, words: list[str], tags: list[str], is_gold: bool) -> None:
        self.names, self.words, self.tags, self.is_gold = names, words, tags, is_gold
        self.ends = list(itertools.accumulate(map(len, words), initial=0))

    def mend(self, spans: list[Span]) -> list[Span]:
        runs = {run[0]: run for span in spans for whole in self.snapped(span) for run in self.trimmed(*whole)}
        found, at = [], 0
        while at < len(self.words):
            run = self.extended(self.company(at, runs.get(at)) or runs.get(at) or self.alone(at), runs)
            found += [run] if run[2] else []
            at = run[1]
        return [(self.ends[first], self.ends[end], kind) for first, end, kind in found]

    def snapped(self, span: Span) -> Iterator[Run]:
        """A span that ends inside a word takes all of a name, and none of another word."""
        start, end, kind = span
        inside = [
            at
            for at, (left, right) in enumerate(itertools.pairwise(self.ends))
            if left < end and start < right and ((start <= left and right <= end) or self.tags[at] in NAMING)
        ]
        if inside:
            yield inside[0], inside[-1] + 1, kind

    def is_stray(self, at: int, kind: str, is_last: bool) -> bool:
        word, tag = self.words[at], self.tags[at]
        if kind == "PER":
            is_word = tag not in NAMING and (len(word) > 1 or tag in FUNCTION or tag == "v")
            return bool(TITLE.fullmatch(word)) or (is_word and self.names.is_common(word))
        if is_last and (BODY.fullmatch(word) or SITE.fullmatch(word)) and not LOOSE_END.fullmatch(word):
            return False
        is_loose = is_last and (tag in ("v", "a") or bool(LOOSE_END.fullmatch(word)) or word.endswith("长"))
        return tag in FUNCTION - {"f"} or is_loose or (not is_last and tag == "v" and len(word) == 1)

    def trimmed(self, first: int, end: int, kind: str) -> Iterator[Run]:
        for at in range(first, end):
            if self.words[at] in BREAKS:
                yield from self.trimmed(first, at, kind)
                yield from self.trimmed(at + 1, end, kind)
                return
        while end - first > 1 and self.is_stray(end - 1, kind, is_last=True):
            end -= 1
        while end - first > 1 and self.is_stray(first, kind, is_last=False):
            first += 1
        text = "".join(self.words[first:end])
        if end - first == 1:
            usual = self.alone(first)[2]
            is_plain = self.is_gold or self.names.is_common(text) or self.tags[first] not in NAMING
            is_doubtful = (
                is_plain
                or len(text) == 1
                or NO_NAME.fullmatch(text)
                or (text.isascii() and kind != "ORG" and text.islower())
            )
            if usual or not is_doubtful:
                yield first, end, usual or kind
        elif (
            kind == "ORG"
            and SITE.fullmatch(self.words[end - 1])
            or kind == "PER"
            and PLACE_END.fullmatch(self.words[end - 1])
            and len(text) > 3
        ):
            yield first, end, "LOC"
        elif text and not (kind == "ORG" and self.is_phrase(first, end)) and not NO_NAME.fullmatch(text):
            yield first, end, self.names.types.get(text, kind)

    def is_phrase(self, first: int, end: int) -> bool:
        """Such as 航空公司, which names no one company."""
        words = self.words[first:end]
        return words[-1] in ("公司", "企业", "政府", "部队", "国") and all(map(self.names.is_common, words))

    def company(self, at: int, run: Run | None) -> Run | None:
        """A listed company of several words, unless the teacher's span is longer."""
        for end in (at + 3, at + 2):
            if end <= len(self.words) and "".join(self.words[at:end]) in self.names.companies:
                return None if run and run[1] > end else (at, end, "ORG")
        return None

    def alone(self, at: int) -> Run:
        word, tag = self.words[at], self.tags[at]
        if len(word) == 1:
            is_surname = tag == "nr" and (
                self.is_gold or bool(TITLE.fullmatch("".join(self.words[at + 1 : at + 2])))
            )
            kind = "LOC" if tag in ("j", "ns") and word in SHORT_PLACES else "PER" if is_surname else ""
        elif self.is_gold and tag in TYPES:
            kind = TYPES[tag]
        elif ALONE.fullmatch(word) and tag in ("n", "j", "nt"):
            kind = "ORG"
        else:
            kind = self.names.types.get(word, "")
            kind = "" if self.is_gold and kind != "ORG" else kind
        return at, at + 1, kind

    def extended(self, run: Run, runs: dict[int, Run]) -> Run:
        """A name, some nouns and a word such as 委员会 are an organisation."""
        first, end, kind = run
        if kind == "PER" and re.fullmatch("[一二三四五六七八九十]+世", "".join(self.words[end : end + 1])):
            return first, end + 1, kind
        if kind == "LOC" and end not in runs and SITE.fullmatch("".join(self.words[end : end + 1])):
            return (first, end + 1, kind) if self.tags[end] in INSIDE and len(self.words[first]) > 1 else run
        if kind not in ("LOC", "ORG") and self.tags[first] != "nz":
            return run
        if kind == "ORG" and self.words[end - 1] in ("新华社", "中新社"):
            return run
        at = end
        while at < min(first + MOST_WORDS, len(self.words)):
            _, after, inner = runs.get(at, (at, at + 1, ""))
            last = self.words[after - 1]
            if inner == "PER" or (not inner and self.tags[at] not in INSIDE - {"nr"} and last != "队"):
                break
            if last == "队" or BODY.fullmatch(last):
                return self.extended((first, after, "ORG"), runs) if inner != "LOC" else run
            if last in ("政府", "记者") or last.endswith("长") or (kind == "ORG" and at > end + 1):
                break
            at = after
        return run
