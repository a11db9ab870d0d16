// Search for C++17: the terms to index, and for a query its plan, its ranking and its marks.
//
// It is a part of duanci.hpp, whose rules hold here too. A Searcher, a Plan and a Ranker are each one thread's.

#include "duanci.hpp"

#ifndef DUANCI_SEARCH_HPP
#define DUANCI_SEARCH_HPP

namespace duanci {

// Which terms an index holds. Choose pairs for a new one; the first two are the terms of revision 1.
enum class Indexing : std::uint32_t {
    text = 0,
    text_with_pinyin = DUANCI_INDEX_PINYIN,
    pairs = DUANCI_INDEX_PAIRS,
    pairs_with_pinyin = DUANCI_INDEX_PAIRS | DUANCI_INDEX_PINYIN,
};

// What a row must have of a query.
enum class Form : std::uint32_t {
    all = DUANCI_FORM_ALL,
    any = DUANCI_FORM_ANY,
    phrase = DUANCI_FORM_PHRASE,
    prefix = DUANCI_FORM_PREFIX,
};

// How near a phrase is to what was typed. A row that needs a later tier ranks below one that does not.
enum class Tier : std::uint32_t {
    typed = DUANCI_TIER_TYPED,
    variant = DUANCI_TIER_VARIANT,
    pinyin = DUANCI_TIER_PINYIN,
    initials = DUANCI_TIER_INITIALS,
    fuzzy = DUANCI_TIER_FUZZY,
};

// What a hit counts for beside one of the word itself.
inline float share(Tier tier) noexcept { return duanci_tier_share(static_cast<std::uint32_t>(tier)); }

using Hit = duanci_hit;
using Occurrence = duanci_occurrence;
using Range = duanci_range;

// As duanci_term. In for_each_term, its text is a view that lasts until the visitor returns.
template <class String> struct BasicTerm {
    String text;
    std::uint32_t start, end, position;
    bool is_alternative;
};
using Term = BasicTerm<std::string>;
using TermView = BasicTerm<std::string_view>;

// Calls visit(const TermView &) on each term, in order, and allocates nothing. The visitor may throw.
template <class Visitor> Result<> for_each_term(std::string_view text, Indexing indexing, Visitor &&visit) {
    struct State {
        Visitor &visit;
        std::exception_ptr thrown;
    } state{visit, nullptr};
    auto callback = [](void *context, const duanci_term *raw) noexcept -> std::int32_t {
        State &own = *static_cast<State *>(context);
        const TermView term{{raw->text, raw->length}, raw->start, raw->end, raw->position, raw->is_alternative != 0};
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
        // Nothing may unwind through the library.
        try {
            own.visit(term);
        } catch (...) {
            own.thrown = std::current_exception();
        }
#else
        own.visit(term);
#endif
        return own.thrown ? 1 : 0;
    };
    duanci_status status = duanci_terms(text.data(), text.size(), static_cast<std::uint32_t>(indexing), callback, &state);
    if (state.thrown) std::rethrow_exception(state.thrown);
    if (status != DUANCI_OK) return Error(status, duanci_status_name(status));
    return std::monostate();
}

inline Result<std::vector<Term>> terms(std::string_view text, Indexing indexing) {
    std::vector<Term> all;
    Result<> walked = for_each_term(text, indexing, [&all](const TermView &term) {
        all.push_back({std::string(term.text), term.start, term.end, term.position, term.is_alternative});
    });
    if (!walked) return walked.error();
    return all;
}

struct QueryOptions {
    Form form = Form::all;
    // The index's. Without its pinyin, letters are only letters.
    Indexing indexing = Indexing::pairs;
    // Pinyin also finds what sounds alike.
    bool fuzzy = false;
    // As DUANCI_PLAN_CHARACTER_HINTS.
    bool character_hints = false;
};

// Terms at consecutive positions, which must not be analysed again.
struct Phrase {
    std::vector<std::string> terms;
    // Any term that starts with the last will do.
    bool is_prefix = false;
    Tier tier = Tier::typed;
    // For an Occurrence.
    std::uint32_t number = 0;
};

// As duanci_excerpt.
struct Excerpt {
    Range range;
    std::vector<Range> marks;
    std::size_t words;
};

struct Markup {
    std::string open{}, close{}, ellipsis{};
    // Escape the text for HTML, but not the three strings.
    bool html = false;
};

// A query in the terms of an index. With no clauses, it matches nothing. It needs its searcher no longer.
class Plan : public detail::Handle<duanci_plan, duanci_plan_free> {
public:
    // A row meets a clause if it has any one of its phrases, and must meet all the clauses or else any.
    const std::vector<std::vector<Phrase>> &clauses() const noexcept { return clauses_; }
    bool needs_all() const noexcept { return needs_all_; }
    // These match no row by themselves, but raise the rank of one that has them.
    const std::vector<Phrase> &hints() const noexcept { return hints_; }
    // The whole text, unless that is the only clause. A row that has it ranks first.
    const std::optional<Phrase> &typed() const noexcept { return typed_; }

    // The stretch of about `size` positions that shows most of the query, or with 0 the whole text. Its ranges are in
    // bytes, unless `unit` says otherwise.
    Result<Excerpt> excerpt(std::string_view text, std::uint32_t size = 0, Offsets unit = Offsets::none) {
        std::uint32_t flags = unit == Offsets::utf16 ? DUANCI_MARK_UTF16 : 0;
        if (unit == Offsets::characters) flags = DUANCI_MARK_CHARS;
        duanci_excerpt raw{};
        duanci_status status = duanci_plan_mark(get(), text.data(), text.size(), nullptr, 0, size, flags, &raw);
        if (status != DUANCI_OK) return failure(status);
        return Excerpt{raw.range, {raw.marks, raw.marks + raw.mark_count}, raw.words};
    }

    // That excerpt, with its marks written in.
    Result<std::string> highlight(std::string_view text, const Markup &markup, std::uint32_t size = 0) {
        if (Result<Excerpt> found = excerpt(text, size); !found) return found.error();
        const char *written = nullptr;
        std::size_t length = 0;
        duanci_status status = duanci_plan_render(get(), text.data(), text.size(), markup.open.c_str(),
                                                  markup.close.c_str(), markup.ellipsis.c_str(),
                                                  markup.html ? DUANCI_MARK_HTML : 0, &written, &length);
        if (status != DUANCI_OK) return failure(status);
        return std::string(written, written + length);
    }

private:
    friend class Searcher;
    Plan(duanci_plan *plan, bool needs_all) noexcept : Handle(plan), needs_all_(needs_all) {}
    Error failure(duanci_status status) const { return Error(status, duanci_plan_message(get())); }

    duanci_status read() {
        const duanci_query_term *all = nullptr;
        std::size_t count = 0;
        const char *bytes = nullptr;
        duanci_status status = duanci_plan_terms(get(), &all, &count, &bytes);
        Phrase *phrase = nullptr;
        for (std::size_t i = 0; i < count; i++) {
            const duanci_query_term &term = all[i];
            if (i == 0 || all[i - 1].phrase != term.phrase) {
                if (term.flags & DUANCI_QUERY_TYPED) {
                    phrase = &typed_.emplace();
                } else if (term.flags & DUANCI_QUERY_HINT) {
                    phrase = &hints_.emplace_back();
                } else {
                    if (i == 0 || all[i - 1].clause != term.clause) clauses_.emplace_back();
                    phrase = &clauses_.back().emplace_back();
                }
            }
            phrase->terms.emplace_back(bytes + term.offset, term.length);
            phrase->is_prefix = (term.flags & DUANCI_QUERY_PREFIX) != 0;
            phrase->tier = static_cast<Tier>(term.flags >> DUANCI_QUERY_TIER_SHIFT);
            phrase->number = term.phrase;
        }
        return status;
    }

    std::vector<std::vector<Phrase>> clauses_;
    std::vector<Phrase> hints_;
    std::optional<Phrase> typed_;
    bool needs_all_;
};

// Turns what a user typed into a Plan. Its settings may change at any time, since no index depends on them.
class Searcher : public detail::Handle<duanci_searcher, duanci_searcher_free> {
public:
    using Handle::Handle;
    // Of the options, only the dictionaries and the back end count.
    static Result<Searcher> create(const Model &model, const Options &options = {}) {
        return detail::make<Searcher>(duanci_searcher_new, model.get(), detail::RawOptions(options).get());
    }

    // Each takes the bytes of a file. On failure the old list stays.
    Result<> set_stop_words(std::string_view list) {
        return outcome(duanci_searcher_set_stop_words(get(), list.data(), list.size()));
    }
    Result<> set_synonyms(std::string_view list) {
        return outcome(duanci_searcher_set_synonyms(get(), list.data(), list.size()));
    }
    // Takes both lists of another searcher, without a copy. No thread may be using that one.
    Result<> share_lists_of(const Searcher &other) { return outcome(duanci_searcher_share_lists(get(), other.get())); }

    // For a text of at most 512 characters, none of which is syntax.
    Result<Plan> plan(std::string_view text, const QueryOptions &options = {}) {
        std::uint32_t flags = static_cast<std::uint32_t>(options.indexing) | (options.fuzzy ? DUANCI_PLAN_FUZZY : 0);
        if (options.character_hints) flags |= DUANCI_PLAN_CHARACTER_HINTS;
        duanci_plan *raw = nullptr;
        auto form = static_cast<std::uint32_t>(options.form);
        Result<> made = outcome(duanci_plan_new(get(), text.data(), text.size(), form, flags, &raw));
        if (!made) return made.error();
        Plan own(raw, options.form != Form::any);
        if (duanci_status status = own.read()) return own.failure(status);
        return own;
    }

    // Sets the weight of each hit in a row, at the positions of revision 1. A Ranker does this and the rest, for any index.
    Result<> weigh(std::string_view text, std::vector<Hit> &hits) {
        return outcome(duanci_searcher_weigh(get(), text.data(), text.size(), hits.data(), hits.size()));
    }

private:
    Result<> outcome(duanci_status status) const {
        if (status != DUANCI_OK) return Error(status, duanci_searcher_message(get()));
        return std::monostate();
    }
};

// What BM25 needs to know of an index. Lengths are in positions.
struct Statistics {
    std::uint64_t rows = 0;
    double mean_length = 0;

    // What a phrase that `matching` rows have adds to the score of a row in which its hits weigh `weight` in all.
    double score(std::uint64_t matching, std::uint64_t length, double weight) const noexcept {
        return duanci_search_score(rows, mean_length, matching, length, weight);
    }
};

// Scores the rows of one query, as duanci_ranker does: higher is better. It needs its plan no longer.
class Ranker : public detail::Handle<duanci_ranker, duanci_ranker_free> {
public:
    using Handle::Handle;
    // `matching` has the number of rows with each phrase, by Phrase::number, and an estimate will do. If it is empty, all
    // words are equally rare. `k` is for threshold().
    static Result<Ranker> create(const Plan &plan, Statistics statistics, std::vector<std::uint64_t> matching = {},
                                 std::size_t k = 0) {
        std::size_t phrases = plan.hints().size();
        for (const std::vector<Phrase> &clause : plan.clauses()) phrases += clause.size();
        if (!matching.empty() && matching.size() != phrases) {
            return Error(DUANCI_ERROR_ARGUMENT, "each phrase of the clauses and hints needs one number of rows");
        }
        duanci_count_callback count = [](void *context, std::uint32_t phrase) -> std::uint64_t {
            const auto &counts = *static_cast<std::vector<std::uint64_t> *>(context);
            return phrase < counts.size() ? counts[phrase] : 0;
        };
        return detail::make<Ranker>(duanci_ranker_new, plan.get(), statistics.rows, statistics.mean_length,
                                    count, &matching, k);
    }

    // What a hit counts for in each column. The others have 1, and a column with 0 does not count.
    Result<> set_weights(const std::vector<double> &weights) {
        if (duanci_status status = duanci_ranker_set_weights(get(), weights.data(), weights.size())) return failure(status);
        return std::monostate();
    }

    // From the text of a row's columns alone.
    Result<double> score(Searcher &searcher, const std::vector<std::string_view> &columns) {
        return score_of(searcher, columns, nullptr, 0, 0);
    }

    // From the hits that an engine found in a row of `length` positions. Only the columns with hits are read.
    Result<double> score(Searcher &searcher, const std::vector<std::string_view> &columns,
                         const std::vector<Occurrence> &hits, std::uint64_t length) {
        // C takes NULL to mean that it should find them.
        const Occurrence none{};
        return score_of(searcher, columns, hits.empty() ? &none : hits.data(), hits.size(), length);
    }

    // The most that a row with these hits can score. It needs no text, and a length of 0 stands for one not yet known.
    Result<double> bound(const std::vector<Occurrence> &hits, std::uint64_t length = 0) {
        double most = 0;
        duanci_status status = duanci_ranker_bound(get(), hits.data(), hits.size(), length, &most);
        if (status != DUANCI_OK) return failure(status);
        return most;
    }

    // A row whose bound is less is not among the first k, provided that no row was scored twice.
    double threshold() const noexcept { return duanci_ranker_threshold(get()); }

private:
    Error failure(duanci_status status) const { return Error(status, duanci_ranker_message(get())); }

    Result<double> score_of(Searcher &searcher, const std::vector<std::string_view> &columns, const Occurrence *hits,
                            std::size_t count, std::uint64_t length) {
        std::vector<duanci_column> raw;
        for (std::string_view column : columns) raw.push_back({column.data(), column.size()});
        double own = 0;
        duanci_status status = duanci_ranker_score(get(), searcher.get(), raw.data(), raw.size(), hits, count, length, &own);
        if (status != DUANCI_OK) return failure(status);
        return own;
    }
};

} // namespace duanci

#endif // DUANCI_SEARCH_HPP
