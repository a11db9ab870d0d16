// Tests duanci_search.hpp, which must also compile as the first header.
#include <duanci_search.hpp>

#include "check.hpp"

using namespace duanci;

namespace {

using Strings = std::vector<std::string>;

void gives_terms() {
    std::vector<Term> all = *terms("車站 WiFi", Indexing::pairs);
    CHECK(all[0].text == "车站" && all[0].end == 3 && all[2].text == "wifi" && all[2].position == 2);
    CHECK(all[3].is_alternative && terms("车站", Indexing::text_with_pinyin)->at(1).text == "'che");
    CHECK(terms({}, Indexing::pairs)->empty() && terms("a", Indexing(64)).status() == DUANCI_ERROR_ARGUMENT);

    int visits = 0;
    try {
        (void)for_each_term("北京", Indexing::pairs, [&](const TermView &) { throw ++visits; });
        CHECK(false);
    } catch (int thrown) {
        CHECK(thrown == 1 && visits == 1);
    }
}

void plans(Searcher &searcher) {
    Plan plan = *searcher.plan("时间管理");
    CHECK(plan.needs_all() && plan.clauses().size() == 2 && plan.clauses()[1][0].terms == Strings{"管理"});
    CHECK(plan.clauses()[1][0].number == 1 && plan.typed()->terms == Strings{"时间", "间管", "管理"});
    CHECK(searcher.plan("猫")->clauses()[0][0].is_prefix && searcher.plan("")->clauses().empty());
    CHECK(!searcher.plan("时间管理", {Form::any})->hints().empty());
    CHECK(searcher.plan("时间", {Form::any, Indexing::pairs, false, true})->hints().at(0).is_prefix);
    Tier last = searcher.plan("sudo", {Form::all, Indexing::pairs_with_pinyin})->clauses()[0].back().tier;
    CHECK(last >= Tier::pinyin && share(last) < share(Tier::typed));
    CHECK(searcher.plan(std::string(513, 'a')).status() == DUANCI_ERROR_TOO_LARGE);

    Searcher other = *Searcher::create(*Model::builtin());
    CHECK(other.set_synonyms("土豆, 马铃薯") && other.set_stop_words("牛肉"));
    CHECK(other.set_synonyms("北京").status() == DUANCI_ERROR_SYNTAX && searcher.share_lists_of(other));
    plan = *searcher.plan("土豆 牛肉");
    CHECK(plan.clauses().size() == 1 && plan.clauses()[0].at(1).tier == Tier::variant);
}

void marks(Searcher &searcher) {
    Plan plan = *searcher.plan("车站");
    const std::string text = "😀<火車站>";
    CHECK(plan.excerpt(text)->marks.at(0).start == 8 && plan.excerpt(text, 0, Offsets::utf16)->marks.at(0).end == 6);
    CHECK(*plan.highlight(text, {"<b>", "</b>", "", true}) == "😀&lt;火<b>車站</b>&gt;");
    CHECK(*plan.highlight("我们明天在火车站门口见面", {"[", "]", "…"}, 4) == "…火[车站]门…");
    CHECK(plan.highlight({}, {})->empty() && plan.excerpt("上海")->marks.empty());
}

void ranks(Searcher &searcher) {
    const Statistics statistics{100, 10};
    Ranker ranker = *Ranker::create(*searcher.plan("时间管理"), statistics, {}, 1);
    double scattered = *ranker.score(searcher, {"管理员没有时间"});
    CHECK(ranker.threshold() == scattered);
    double typed = *ranker.score(searcher, {"学习时间管理"});
    std::vector<Occurrence> hits = {{0, 0, 2}, {1, 0, 4}};
    CHECK(typed > scattered && *ranker.score(searcher, {"学习时间管理"}, hits, 6) == typed && *ranker.bound(hits) >= typed);
    CHECK(*ranker.score(searcher, {"学习时间管理"}, {}, 6) == 0);
    CHECK(ranker.set_weights({0}) && *ranker.score(searcher, {"时间管理"}) == 0);

    Plan either = *searcher.plan("时间 管理", {Form::any});
    CHECK(Ranker::create(either, statistics, {1}).status() == DUANCI_ERROR_ARGUMENT);
    ranker = *Ranker::create(either, statistics, {90, 1});
    CHECK(*ranker.score(searcher, {"管理"}) > 2 * *ranker.score(searcher, {"时间"}));

    std::vector<Hit> placed = {{2, 2, 0}, {3, 2, 0}};
    CHECK(searcher.weigh("我们喜欢北京", placed));
    CHECK(statistics.score(1, 6, placed[0].weight) > 2 * statistics.score(1, 6, placed[1].weight));
}

} // namespace

int main() {
    Searcher searcher = *Searcher::create(*Model::builtin());
    gives_terms();
    plans(searcher);
    marks(searcher);
    ranks(searcher);
}
