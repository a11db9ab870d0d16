// Keywords and entities for C++17.
//
// It is a part of duanci.hpp, whose rules hold here too.

#include "duanci.hpp"

#ifndef DUANCI_EXTRACT_HPP
#define DUANCI_EXTRACT_HPP

namespace duanci {

// The inverse document frequencies of words.
class Rarities : public detail::Handle<duanci_rarities, duanci_rarities_free> {
public:
    using Handle::Handle;
    static Result<Rarities> open(const std::string &path) {
        return detail::make<Rarities>(duanci_rarities_open, path.c_str());
    }
    static Result<Rarities> from_bytes(std::string_view bytes) {
        return detail::make<Rarities>(duanci_rarities_from_bytes, bytes.data(), bytes.size());
    }
    // Give the model and the options that the extractor will have.
    static Result<Rarities> count(const Model &model, const std::vector<std::string> &documents,
                                  const Options &options = {}) {
        std::string text;
        std::vector<std::size_t> offsets = {0};
        for (const std::string &document : documents) offsets.push_back(text.append(document).size());
        return detail::make<Rarities>(duanci_rarities_count, model.get(), detail::RawOptions(options).get(),
                                      text.data(), offsets.data(), documents.size());
    }
    Result<> save(const std::string &path) const { return detail::call(duanci_rarities_save, get(), path.c_str()); }
};

enum class KeywordMethod : std::uint32_t {
    phrase = DUANCI_KEYWORDS_PHRASE,
    tfidf = DUANCI_KEYWORDS_TFIDF,
    textrank = DUANCI_KEYWORDS_TEXTRANK,
};

// As duanci_keyword_options. The rarities need outlive only the call that takes them.
struct KeywordOptions {
    KeywordMethod method = KeywordMethod::phrase;
    std::vector<std::string> stop_words{}, tags{};
    bool keep_common_words = false;
    const Rarities *rarities = nullptr;
    std::uint32_t window = 0;
};

struct Keyword {
    // Its commonest spelling, in the caller's text.
    std::string_view text;
    double weight;
    // That of its last word. It lasts as long as the extractor and its dictionaries.
    std::string_view tag;
    // Each occurrence: in bytes, or in the unit of Options::offsets.
    std::vector<Span> spans;
};

// One thread's scratch for finding keywords.
class Extractor : public detail::Handle<duanci_extractor, duanci_extractor_free> {
public:
    using Handle::Handle;

    static Result<Extractor> create(const Model &model, const KeywordOptions &settings = {},
                                    const Options &options = {}) {
        std::vector<const char *> stop_words = detail::c_strings(settings.stop_words);
        std::vector<const char *> tags = detail::c_strings(settings.tags);
        duanci_keyword_options raw = DUANCI_KEYWORD_OPTIONS_INIT;
        raw.method = static_cast<std::uint32_t>(settings.method);
        raw.flags = settings.keep_common_words ? DUANCI_KEEP_COMMON_WORDS : 0;
        raw.window = settings.window;
        raw.stop_words = stop_words.data();
        raw.stop_word_count = stop_words.size();
        raw.tags = tags.data();
        raw.tag_count = tags.size();
        raw.rarities = settings.rarities ? settings.rarities->get() : nullptr;
        return detail::make<Extractor>(duanci_extractor_new, model.get(), detail::RawOptions(options).get(), &raw);
    }

    // Up to `top`, best first.
    Result<std::vector<Keyword>> keywords(Text text, std::size_t top = 10) {
        const duanci_keyword *found = nullptr;
        const Span *spans = nullptr;
        std::size_t count = 0, span_count = 0;
        duanci_status status = duanci_keywords(get(), text.data(), text.size(), top, &found, &count);
        if (status != DUANCI_OK) return Error(status, duanci_extractor_message(get()));
        duanci_extractor_spans(get(), &spans, &span_count);
        std::vector<Keyword> all;
        for (std::size_t i = 0; i < count; i++) {
            const duanci_keyword &raw = found[i];
            const Span *first = spans + raw.first_span;
            all.push_back({text.substr(raw.start, raw.end - raw.start), raw.weight,
                           Text(duanci_extractor_tag_name(get(), raw.tag)), {first, first + raw.span_count}});
        }
        return all;
    }

    // On failure the old ones stay.
    Result<> set_dictionaries(const Dictionaries &dictionaries) {
        std::vector<const duanci_dictionary *> raw = detail::unwrap(dictionaries);
        duanci_status status = duanci_extractor_set_dictionaries(get(), raw.data(), raw.size());
        if (status != DUANCI_OK) return Error(status, duanci_extractor_message(get()));
        return std::monostate();
    }
};

// A name, a date or an amount: one or more whole tokens.
struct Entity {
    // In the caller's text.
    std::string_view text;
    // Such as "PER". It lasts as long as the recognizer.
    std::string_view type;
    std::uint32_t start, end;
    // The same bytes, or in the unit of Options::offsets.
    Span span;
};

// One thread's scratch for finding entities.
class Recognizer : public detail::Handle<duanci_recognizer, duanci_recognizer_free> {
public:
    using Handle::Handle;

    static Result<Recognizer> create(const Model &model, const Options &options = {}) {
        return detail::make<Recognizer>(duanci_recognizer_new, model.get(), detail::RawOptions(options).get());
    }

    // In order. None overlaps another.
    Result<std::vector<Entity>> entities(Text text) {
        const duanci_entity *found = nullptr;
        const Span *spans = nullptr;
        std::size_t count = 0;
        if (duanci_status status = duanci_entities(get(), text.data(), text.size(), &found, &count)) return failure(status);
        duanci_recognizer_spans(get(), &spans, &count);
        std::vector<Entity> all;
        for (std::size_t i = 0; i < count; i++) {
            const duanci_entity &raw = found[i];
            all.push_back({text.substr(raw.start, raw.end - raw.start),
                           Text(duanci_recognizer_type_name(get(), raw.type_id)), raw.start, raw.end, spans[i]});
        }
        return all;
    }

    // On failure the old ones stay.
    Result<> set_dictionaries(const Dictionaries &dictionaries) {
        std::vector<const duanci_dictionary *> raw = detail::unwrap(dictionaries);
        if (duanci_status status = duanci_recognizer_set_dictionaries(get(), raw.data(), raw.size())) return failure(status);
        return std::monostate();
    }

private:
    Error failure(duanci_status status) const { return Error(status, duanci_recognizer_message(get())); }
};

} // namespace duanci

#endif // DUANCI_EXTRACT_HPP
