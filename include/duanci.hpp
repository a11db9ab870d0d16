// duanci for C++17: a header-only layer over duanci.h, whose rules on threads and text hold here too.
//
// A call that can fail returns a Result. Test it, or call value(), which on failure throws the Error,
// or aborts where exceptions are off. Handles move but do not copy, and can be destroyed in any order.
// A call on a handle that was moved from fails with DUANCI_ERROR_ARGUMENT.
//
// Tokens and Batch are views of the caller's text and of the handle's memory. They last until that
// handle's next call that segments, tags or swaps dictionaries. A warm segment() or tag() allocates nothing.

#ifndef DUANCI_HPP
#define DUANCI_HPP

#include "duanci_base.hpp"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace duanci {

enum class Kind : std::uint8_t {
    word = DUANCI_KIND_WORD,
    number = DUANCI_KIND_NUMBER,
    latin = DUANCI_KIND_LATIN,
    punctuation = DUANCI_KIND_PUNCTUATION,
    space = DUANCI_KIND_SPACE,
    url = DUANCI_KIND_URL,
    emoji = DUANCI_KIND_EMOJI,
    invalid = DUANCI_KIND_INVALID,
};

enum class Mode : std::uint32_t { words = DUANCI_MODE_DEFAULT, fine = DUANCI_MODE_FINE, search = DUANCI_MODE_SEARCH };

enum class Offsets : std::uint32_t {
    none = DUANCI_OFFSETS_NONE,
    characters = DUANCI_OFFSETS_CHARACTERS,
    utf16 = DUANCI_OFFSETS_UTF16,
};

enum class Backend : std::uint32_t {
    automatic = DUANCI_BACKEND_AUTO,
    scalar = DUANCI_BACKEND_SCALAR,
    portable = DUANCI_BACKEND_PORTABLE,
    avx2 = DUANCI_BACKEND_AVX2,
    avx512 = DUANCI_BACKEND_AVX512,
};

enum class Solver : std::uint32_t {
    automatic = DUANCI_SOLVER_AUTO,
    lattice = DUANCI_SOLVER_LATTICE,
    highs = DUANCI_SOLVER_HIGHS,
};

using Span = duanci_span;
using Word = duanci_word;

// A text that tokens will point into. A temporary std::string is refused, since they would dangle.
struct Text : std::string_view {
    Text(std::string_view text) : std::string_view(text) {}
    Text(const char *text) : std::string_view(text ? text : "") {}
    Text(const std::string &text) : std::string_view(text) {}
    Text(const std::string &&) = delete;
};

struct Token {
    std::string_view text;
    // Empty from a segmenter. It lasts as long as the tagger and its dictionaries.
    std::string_view tag;
    std::uint32_t start, end, position;
    Kind kind;
    std::uint8_t position_length;
    std::uint16_t tag_id;
    // In the unit of Options::offsets. Zero without that option, and in N-best lists.
    Span span;
};

class Tokens {
public:
    using iterator = detail::Iterator<Tokens, Token>;

    Tokens() = default;
    Tokens(const char *text, const duanci_token *tokens, std::size_t count, const Span *spans,
           const duanci_tagger *tagger) noexcept
        : text_(text), tokens_(tokens), count_(count), spans_(spans), tagger_(tagger) {}

    std::size_t size() const noexcept { return count_; }
    bool empty() const noexcept { return count_ == 0; }
    const duanci_token *data() const noexcept { return tokens_; }
    iterator begin() const noexcept { return {*this, 0}; }
    iterator end() const noexcept { return {*this, count_}; }

    Token operator[](std::size_t index) const noexcept {
        const duanci_token &raw = tokens_[index];
        const char *tag = tagger_ ? duanci_tagger_tag_name(tagger_, raw.tag) : nullptr;
        return {{text_ + raw.start, raw.end - raw.start}, tag ? tag : "", raw.start, raw.end, raw.position,
                static_cast<Kind>(raw.kind), raw.position_length, raw.tag, spans_ ? spans_[index] : Span{}};
    }

private:
    friend class Batch;
    const char *text_ = nullptr;
    const duanci_token *tokens_ = nullptr;
    std::size_t count_ = 0;
    const Span *spans_ = nullptr;
    const duanci_tagger *tagger_ = nullptr;
};

// The Tokens of each text of a batch. It is also a view of the caller's offsets.
class Batch {
public:
    using iterator = detail::Iterator<Batch, Tokens>;

    Batch() = default;
    Batch(Tokens all, const std::size_t *offsets, const std::size_t *starts, std::size_t count) noexcept
        : all_(all), offsets_(offsets), starts_(starts), count_(count) {}

    std::size_t size() const noexcept { return count_; }
    iterator begin() const noexcept { return {*this, 0}; }
    iterator end() const noexcept { return {*this, count_}; }

    Tokens operator[](std::size_t index) const noexcept {
        std::size_t first = starts_[index];
        return {all_.text_ + offsets_[index], all_.tokens_ + first, starts_[index + 1] - first,
                all_.spans_ ? all_.spans_ + first : nullptr, all_.tagger_};
    }

private:
    Tokens all_;
    const std::size_t *offsets_ = nullptr, *starts_ = nullptr;
    std::size_t count_ = 0;
};

// Higher scores are better, and compare within one list only.
struct Analysis {
    Tokens tokens;
    std::int64_t score;
};

// An N-best list, best first. It owns its tokens, but a tagger's list reads tag names from the tagger.
class Analyses : public detail::Handle<duanci_analyses, duanci_analyses_free> {
    struct View {
        const duanci_analyses *list;
        const char *text;
        const duanci_tagger *tagger;

        Analysis operator[](std::size_t rank) const noexcept {
            const duanci_token *tokens = nullptr;
            std::size_t count = 0;
            std::int64_t score = 0;
            duanci_analyses_get(list, rank, &tokens, &count, &score);
            return {{text, tokens, count, nullptr, tagger}, score};
        }
    };

public:
    using iterator = detail::Iterator<View, Analysis>;

    Analyses(duanci_analyses *list, const char *text, const duanci_tagger *tagger) noexcept
        : Handle(list), text_(text), tagger_(tagger) {}

    std::size_t size() const noexcept { return duanci_analyses_count(get()); }
    Analysis operator[](std::size_t rank) const noexcept { return view()[rank]; }
    iterator begin() const noexcept { return {view(), 0}; }
    iterator end() const noexcept { return {view(), size()}; }

private:
    View view() const noexcept { return {get(), text_, tagger_}; }
    const char *text_;
    const duanci_tagger *tagger_;
};

// In these two classes, `flags` has DUANCI_OPEN_ values.
class Model : public detail::Handle<duanci_model, duanci_model_free> {
public:
    using Handle::Handle;
    static Result<Model> builtin() { return detail::make<Model>(duanci_model_builtin); }
    static Result<Model> open(const std::string &path, std::uint32_t flags = 0) {
        return detail::make<Model>(duanci_model_open, path.c_str(), flags);
    }
    static Result<Model> from_bytes(std::string_view bytes, std::uint32_t flags = 0) {
        return detail::make<Model>(duanci_model_from_bytes, bytes.data(), bytes.size(), flags);
    }
    std::uint64_t fingerprint() const noexcept { return duanci_model_fingerprint(get()); }
};

class Dictionary : public detail::Handle<duanci_dictionary, duanci_dictionary_free> {
public:
    using Handle::Handle;
    static Result<Dictionary> open(const std::string &path, std::uint32_t flags = 0) {
        return detail::make<Dictionary>(duanci_dictionary_open, path.c_str(), flags);
    }
    static Result<Dictionary> from_bytes(std::string_view bytes, std::uint32_t flags = 0) {
        return detail::make<Dictionary>(duanci_dictionary_from_bytes, bytes.data(), bytes.size(), flags);
    }
    Result<> save(const std::string &path) const { return detail::call(duanci_dictionary_save, get(), path.c_str()); }
    std::uint64_t fingerprint() const noexcept { return duanci_dictionary_fingerprint(get()); }
    std::size_t size() const noexcept { return duanci_dictionary_word_count(get()); }
    // What reading a text dictionary passed over or found doubtful. See DUANCI_READ_LENIENT.
    std::vector<std::string> warnings() const {
        std::vector<std::string> all;
        while (const char *warning = duanci_dictionary_warning(get(), all.size())) all.emplace_back(warning);
        return all;
    }
};

// `flags` has DUANCI_WORD_ values. An empty tag is none, and an empty encoding is detected.
class Builder : public detail::Handle<duanci_builder, duanci_builder_free> {
public:
    using Handle::Handle;
    static Result<Builder> create(std::uint32_t flags = 0) { return detail::make<Builder>(duanci_builder_new, flags); }
    Result<> add_word(std::string_view word, const std::string &tag = {}, std::uint32_t flags = 0,
                      const std::vector<std::uint32_t> &split = {}) {
        return detail::call(duanci_builder_add_word, get(), word.data(), word.size(), detail::or_null(tag), flags,
                            split.data(), split.size());
    }
    Result<> remove_word(std::string_view word) {
        return detail::call(duanci_builder_remove_word, get(), word.data(), word.size());
    }
    Result<> add_text(std::string_view bytes, const std::string &encoding = {}) {
        return detail::call(duanci_builder_add_text, get(), bytes.data(), bytes.size(), detail::or_null(encoding));
    }
    Result<> add_file(const std::string &path, const std::string &encoding = {}) {
        return detail::call(duanci_builder_add_file, get(), path.c_str(), detail::or_null(encoding));
    }
    Result<Dictionary> build() const { return detail::make<Dictionary>(duanci_builder_build, get()); }
};

// Where several have a word, the last one's entry counts. They need outlive only the call that takes them.
using Dictionaries = std::vector<const Dictionary *>;

struct Options {
    Mode mode = Mode::words;
    // DUANCI_DROP_SPACE and the other flags, ORed.
    std::uint32_t flags = 0;
    Offsets offsets = Offsets::none;
    Backend backend = Backend::automatic;
    Dictionaries dictionaries{};
};

// As duanci_request.
struct Request {
    std::vector<Span> words{}, not_words{};
    std::vector<std::string> alike{};
    std::uint32_t min_words = 0, max_words = 0;
    Solver solver = Solver::automatic;
    std::chrono::milliseconds time_limit{0};
};

namespace detail {

inline std::vector<const duanci_dictionary *> unwrap(const Dictionaries &dictionaries) {
    std::vector<const duanci_dictionary *> raw;
    for (const Dictionary *dictionary : dictionaries) raw.push_back(dictionary ? dictionary->get() : nullptr);
    return raw;
}

// Options as the C API takes them, for the length of one expression.
class RawOptions {
public:
    explicit RawOptions(const Options &options) : dictionaries_(unwrap(options.dictionaries)) {
        raw_.mode = static_cast<std::uint32_t>(options.mode);
        raw_.flags = options.flags;
        raw_.offsets = static_cast<std::uint32_t>(options.offsets);
        raw_.backend = static_cast<std::uint32_t>(options.backend);
        raw_.dictionaries = dictionaries_.data();
        raw_.dictionary_count = dictionaries_.size();
    }
    const duanci_options *get() const noexcept { return &raw_; }

private:
    std::vector<const duanci_dictionary *> dictionaries_;
    duanci_options raw_ = DUANCI_OPTIONS_INIT;
};

// The C functions of each kind of handle, under the names that Tokenizer uses.
struct SegmenterCalls {
    using Raw = duanci_segmenter;
    static constexpr auto create = duanci_segmenter_new;
    static constexpr auto destroy = duanci_segmenter_free;
    static constexpr auto run_into = duanci_segment_into;
    static constexpr auto batch = duanci_segment_batch;
    static constexpr auto nbest = duanci_segment_nbest;
    static constexpr auto spans = duanci_segmenter_spans;
    static constexpr auto set_dictionaries = duanci_segmenter_set_dictionaries;
    static constexpr auto fingerprint = duanci_segmenter_fingerprint;
    static constexpr auto message = duanci_segmenter_message;
    static const duanci_tagger *tagger(const Raw *) { return nullptr; }
};

struct TaggerCalls {
    using Raw = duanci_tagger;
    static constexpr auto create = duanci_tagger_new;
    static constexpr auto destroy = duanci_tagger_free;
    static constexpr auto run_into = duanci_tag_into;
    static constexpr auto batch = duanci_tag_batch;
    static constexpr auto nbest = duanci_tag_nbest;
    static constexpr auto spans = duanci_tagger_spans;
    static constexpr auto set_dictionaries = duanci_tagger_set_dictionaries;
    static constexpr auto fingerprint = duanci_tagger_fingerprint;
    static constexpr auto message = duanci_tagger_message;
    static const duanci_tagger *tagger(const Raw *raw) { return raw; }
};

// What Segmenter and Tagger share.
template <class Self, class Calls> class Tokenizer : public Handle<typename Calls::Raw, Calls::destroy> {
public:
    using Handle<typename Calls::Raw, Calls::destroy>::Handle;

    static Result<Self> create(const Model &model, const Options &options = {}) {
        return make<Self>(Calls::create, model.get(), RawOptions(options).get());
    }

    // Text i is the bytes from offsets[i] to offsets[i + 1]. A token counts from the start of its own text.
    Result<Batch> batch(Text text, const std::vector<std::size_t> &offsets) {
        if (!offsets.empty() && offsets.back() > text.size()) {
            return Error(DUANCI_ERROR_ARGUMENT, "the last offset is outside the text");
        }
        std::size_t count = offsets.empty() ? 0 : offsets.size() - 1;
        const duanci_token *tokens = nullptr;
        const std::size_t *starts = nullptr;
        duanci_status status = Calls::batch(this->get(), text.data(), offsets.data(), count, &tokens, &starts);
        if (status != DUANCI_OK) return failure(status);
        return Batch(view(text, tokens, starts[count]), offsets.data(), starts, count);
    }
    Result<Batch> batch(Text, const std::vector<std::size_t> &&) = delete;

    // Up to n analyses, from a model whose method makes lists.
    Result<Analyses> nbest(Text text, std::size_t n) { return list_from(Calls::nbest, text, n); }

    // On failure the old ones stay.
    Result<> set_dictionaries(const Dictionaries &dictionaries) {
        std::vector<const duanci_dictionary *> raw = unwrap(dictionaries);
        if (duanci_status status = Calls::set_dictionaries(this->get(), raw.data(), raw.size())) return failure(status);
        return std::monostate();
    }

    std::uint64_t fingerprint() const noexcept { return Calls::fingerprint(this->get()); }

protected:
    Error failure(duanci_status status) const { return Error(status, Calls::message(this->get())); }

    template <class Function, class... Arguments>
    Result<Tokens> tokens_from(Function function, Text text, Arguments... arguments) {
        const duanci_token *tokens = nullptr;
        std::size_t count = 0;
        duanci_status status = function(this->get(), text.data(), text.size(), arguments..., &tokens, &count);
        if (status != DUANCI_OK) return failure(status);
        return view(text, tokens, count);
    }

    template <class Function, class... Arguments>
    Result<Analyses> list_from(Function function, Text text, Arguments... arguments) {
        duanci_analyses *list = nullptr;
        duanci_status status = function(this->get(), text.data(), text.size(), arguments..., &list);
        if (status != DUANCI_OK) return failure(status);
        return Analyses(list, text.data(), Calls::tagger(this->get()));
    }

    Result<std::size_t> into(std::string_view text, duanci_token *buffer, std::size_t capacity) {
        std::size_t count = 0;
        duanci_status status = Calls::run_into(this->get(), text.data(), text.size(), buffer, capacity, &count);
        if (status != DUANCI_OK && status != DUANCI_ERROR_BUFFER) return failure(status);
        return count;
    }

private:
    Tokens view(Text text, const duanci_token *tokens, std::size_t count) const noexcept {
        const Span *spans = nullptr;
        std::size_t span_count = 0;
        Calls::spans(this->get(), &spans, &span_count);
        return {text.data(), tokens, count, spans, Calls::tagger(this->get())};
    }
};

} // namespace detail

// One thread's scratch. It also has create, batch, nbest, set_dictionaries and fingerprint, from Tokenizer.
class Segmenter : public detail::Tokenizer<Segmenter, detail::SegmenterCalls> {
public:
    using Tokenizer::Tokenizer;

    Result<Tokens> segment(Text text) { return tokens_from(duanci_segment, text); }

    // Returns the number of tokens. If that is more than `capacity`, nothing was written.
    Result<std::size_t> segment_into(std::string_view text, duanci_token *buffer, std::size_t capacity) {
        return into(text, buffer, capacity);
    }

    Result<Tokens> segment(Text text, const Request &request) {
        if (request.time_limit.count() < 0) return Error(DUANCI_ERROR_ARGUMENT, "the time limit is negative");
        std::vector<const char *> alike = detail::c_strings(request.alike);
        duanci_request raw{};
        raw.size = sizeof raw;
        raw.solver = static_cast<std::uint32_t>(request.solver);
        raw.min_words = request.min_words;
        raw.max_words = request.max_words;
        raw.time_limit_ms = static_cast<std::uint64_t>(request.time_limit.count());
        raw.words = request.words.data();
        raw.word_count = request.words.size();
        raw.not_words = request.not_words.data();
        raw.not_word_count = request.not_words.size();
        raw.alike = alike.data();
        raw.alike_count = alike.size();
        return tokens_from(duanci_segment_request, text, &raw);
    }
};

// One thread's scratch. It also has create, batch, nbest, set_dictionaries and fingerprint, from Tokenizer.
class Tagger : public detail::Tokenizer<Tagger, detail::TaggerCalls> {
public:
    using Tokenizer::Tokenizer;

    Result<Tokens> tag(Text text) { return tokens_from(duanci_tag, text); }

    // As Segmenter::segment_into.
    Result<std::size_t> tag_into(std::string_view text, duanci_token *buffer, std::size_t capacity) {
        return into(text, buffer, capacity);
    }

    // Tags words that the host has split, around the tags that it has fixed.
    Result<Tokens> tag_words(Text text, const std::vector<Word> &words) {
        return tokens_from(duanci_tag_words, text, words.data(), words.size());
    }

    Result<Analyses> nbest_words(Text text, const std::vector<Word> &words, std::size_t n) {
        return list_from(duanci_tag_words_nbest, text, words.data(), words.size(), n);
    }

    // An IOB2 label for each word, given the name of its part of speech. Labels last as long as the tagger.
    Result<std::vector<std::string_view>> chunk_words(std::string_view text, const std::vector<Word> &words,
                                                      const std::vector<std::string> &tags) {
        if (tags.size() != words.size()) return Error(DUANCI_ERROR_ARGUMENT, "each word needs one tag");
        const std::uint16_t *chunks = nullptr;
        std::size_t count = 0;
        duanci_status status = duanci_chunk_words(get(), text.data(), text.size(), words.data(),
                                                  detail::c_strings(tags).data(), words.size(), &chunks, &count);
        if (status != DUANCI_OK) return failure(status);
        std::vector<std::string_view> labels;
        for (std::size_t i = 0; i < count; i++) labels.push_back(chunk_name(chunks[i]));
        return labels;
    }

    std::size_t tag_count() const noexcept { return duanci_tagger_tag_count(get()); }
    // These two are empty past the last.
    std::string_view tag_name(std::uint16_t tag) const noexcept { return Text(duanci_tagger_tag_name(get(), tag)); }
    std::string_view chunk_name(std::uint16_t chunk) const noexcept {
        return Text(duanci_tagger_chunk_name(get(), chunk));
    }
    std::optional<std::uint16_t> tag_id(const std::string &name) const noexcept {
        std::uint16_t tag = duanci_tagger_tag_id(get(), name.c_str());
        return tag == DUANCI_NO_TAG ? std::nullopt : std::optional<std::uint16_t>(tag);
    }
};

inline std::string_view version() noexcept { return duanci_version(); }

// The normal form of a token or any text: narrow, lower case and simplified.
inline Result<std::string> normalize(std::string_view text) {
    std::string normal(2 * text.size(), '\0');
    std::size_t written = 0;
    duanci_status status = duanci_normalize(text.data(), text.size(), normal.data(), normal.size(), &written);
    if (status != DUANCI_OK) return Error(status, duanci_status_name(status));
    normal.resize(written);
    return normal;
}

} // namespace duanci

#include "duanci_extract.hpp"
#include "duanci_search.hpp"

#endif // DUANCI_HPP
