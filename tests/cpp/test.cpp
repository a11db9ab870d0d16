// Tests duanci.hpp, with exceptions on or off. It runs in the directory of the test models.
#include <duanci.hpp>

#include <type_traits>

#include "check.hpp"

using namespace duanci;

static_assert(!std::is_copy_constructible_v<Segmenter> && std::is_nothrow_move_constructible_v<Segmenter>);
static_assert(!std::is_copy_constructible_v<Model> && std::is_nothrow_move_assignable_v<Tagger>);
static_assert(std::is_convertible_v<std::string &, Text> && !std::is_convertible_v<std::string, Text>);

namespace {

std::string joined(const Tokens &tokens) {
    std::string all;
    for (Token token : tokens) {
        all.append(all.empty() ? "" : " ").append(token.text).append(token.tag.empty() ? "" : "/").append(token.tag);
    }
    return all;
}

template <class T> T from_file(const char *path) { return T::create(Model::open(path).value()).value(); }

void segments() {
    Options options;
    options.flags = DUANCI_DROP_SPACE;
    options.offsets = Offsets::utf16;
    Segmenter segmenter = Segmenter::create(Model::builtin().value(), options).value();
    const std::string text = "😀 我们喜欢北京";
    Tokens tokens = segmenter.segment(text).value();
    CHECK(joined(tokens) == "😀 我们 喜欢 北京");
    CHECK(tokens[0].kind == Kind::emoji && tokens[1].text.data() == text.data() + 5);
    CHECK(tokens[1].span.start == 3 && tokens[1].span.end == 5 && tokens[1].position == 1);
    CHECK(std::vector<Token>(tokens.begin(), tokens.end()).size() == 4);
    CHECK(segmenter.segment(std::string_view())->empty());

    duanci_token buffer[4] = {};
    CHECK(*segmenter.segment_into(text, buffer, 3) == 4 && buffer[0].end == 0);
    CHECK(*segmenter.segment_into(text, buffer, 4) == 4 && buffer[0].end == 4);

    std::vector<std::size_t> offsets = {5, 17, 17, 23};
    std::string all;
    for (Tokens each : segmenter.batch(text, offsets).value()) all += joined(each) + "|";
    CHECK(all == "我们 喜欢||北京|");
    CHECK(segmenter.batch(text, offsets).value()[2][0].span.end == 2);
    offsets.push_back(24);
    CHECK(segmenter.batch(text, offsets).status() == DUANCI_ERROR_ARGUMENT);
    offsets.clear();
    CHECK(segmenter.batch(text, offsets)->size() == 0);

    options.mode = Mode::search;
    options.backend = Backend::scalar;
    Segmenter search = Segmenter::create(Model::open("pku-1998.duanci").value(), options).value();
    CHECK(search.segment("清华大学").value()[0].position_length == 2 && search.fingerprint() != segmenter.fingerprint());
    CHECK(*normalize("ＡＢ臺灣") == "ab台湾" && normalize("")->empty() && !version().empty());
}

void moves_and_fails() {
    Segmenter first = Segmenter::create(Model::builtin().value()).value();
    Tokens tokens = first.segment("我们喜欢北京").value();
    Segmenter second = std::move(first);
    CHECK(joined(tokens) == "我们 喜欢 北京");
    CHECK(first.segment("北京").status() == DUANCI_ERROR_ARGUMENT);
    first = std::move(second);
    CHECK(first.segment("北京")->size() == 1);

    Result<Model> missing = Model::open("missing.duanci");
    CHECK(!missing && missing.status() == DUANCI_ERROR_IO);
    CHECK(std::string_view(missing.error().what()).find("missing.duanci") != std::string_view::npos);
    CHECK(Model::from_bytes("not a model").status() == DUANCI_ERROR_DAMAGED);
#ifdef __cpp_exceptions
    duanci_status thrown = DUANCI_OK;
    try {
        missing.value();
    } catch (const Error &error) {
        thrown = error.status();
    }
    CHECK(thrown == DUANCI_ERROR_IO);
#endif
}

void uses_dictionaries() {
    Builder builder = Builder::create().value();
    CHECK(builder.add_word("欢北", "mine", DUANCI_WORD_FORCE) && builder.add_word("我们", "", 0, {3}));
    CHECK(builder.add_text("云端 5 n\n") && builder.remove_word("云端"));
    CHECK(builder.add_file("missing.txt").status() == DUANCI_ERROR_IO);
    CHECK(builder.build()->save("cpp.dictionary"));
    Dictionary dictionary = Dictionary::open("cpp.dictionary", DUANCI_OPEN_VERIFY).value();
    CHECK(dictionary.size() == 2 && dictionary.fingerprint() != Dictionary::from_bytes("云端")->fingerprint());

    Options options;
    options.dictionaries = {&dictionary};
    Model model = Model::builtin().value();
    CHECK(joined(Segmenter::create(model, options)->segment("我们喜欢北京").value()) == "我 们 喜 欢北 京");
    Tagger tagger = Tagger::create(model, options).value();
    CHECK(joined(*tagger.tag("欢北")) == "欢北/mine" && tagger.tag_id("mine") == tagger.tag_count() - 1);
    CHECK(tagger.set_dictionaries({nullptr}).status() == DUANCI_ERROR_ARGUMENT && tagger.tag_id("mine"));
    CHECK(tagger.set_dictionaries({}) && !tagger.tag_id("mine") && model.fingerprint() != 0);
}

void tags_and_chunks() {
    const char *text = "我们喜欢北京";
    std::vector<Word> words = {{0, 6, DUANCI_NO_TAG}, {6, 12, DUANCI_NO_TAG}, {12, 18, DUANCI_NO_TAG}};
    Tagger chunker = from_file<Tagger>("chunk.duanci");
    CHECK(*chunker.chunk_words(text, words, {"r", "v", "ns"}) == std::vector<std::string_view>{"B-NP", "B-VP", "B-NP"});
    CHECK(chunker.chunk_words(text, words, {"r"}).status() == DUANCI_ERROR_ARGUMENT && chunker.chunk_name(999).empty());

    Tagger tagger = from_file<Tagger>("hmm.duanci");
    CHECK(joined(*tagger.tag_words(text, words)) == "我们/r 喜欢/v 北京/ns");
    Analyses list = tagger.nbest_words(text, words, 3).value();
    CHECK(joined(list[0].tokens) == "我们/r 喜欢/v 北京/ns");
    words[2].tag = *tagger.tag_id("n");
    CHECK(tagger.tag_words(text, words).value()[2].tag == "n" && tagger.tag_name(words[2].tag) == "n");

    Tagger joint = from_file<Tagger>("hybrid.duanci");
    std::vector<std::int64_t> scores;
    for (Analysis analysis : joint.nbest(text, 3).value()) scores.push_back(analysis.score);
    CHECK(scores.size() == 3 && scores[0] >= scores[1] && scores[1] >= scores[2]);
    const std::vector<std::size_t> offsets = {0, 18};
    CHECK(joined(joint.batch(text, offsets).value()[0]) == "我们/r 喜欢/v 北京/ns");
    CHECK(*joint.tag_into(text, nullptr, 0) == 3);
}

void meets_requests() {
    Segmenter segmenter = from_file<Segmenter>("ilp.duanci");
    CHECK(joined(segmenter.nbest("我们喜欢北京", 2).value()[0].tokens) == "我们 喜欢 北京");
    Request request;
    request.words = {{0, 12}};
    request.not_words = {{12, 18}};
    CHECK(joined(*segmenter.segment("我们喜欢北京", request)) == "我们喜欢 北 京");
    request.words.push_back({6, 18});
    CHECK(segmenter.segment("我们喜欢北京", request).status() == DUANCI_ERROR_IMPOSSIBLE);
}

void finds_keywords() {
    Model model = Model::builtin().value();
    Extractor phrases = Extractor::create(model).value();
    Dictionary words = Dictionary::from_bytes("神经网络\t3x\tTerm\n", DUANCI_READ_LENIENT).value();
    CHECK(words.warnings().size() == 1 && phrases.set_dictionaries({&words}));
    Keyword best = phrases.keywords("神经网络很慢，所以压缩神经网络").value().at(0);
    CHECK(best.text == "神经网络" && best.tag == "Term" && best.spans.size() == 2 && best.spans[1].start == 33);

    Rarities rarities = Rarities::count(model, {"苹果", "苹果和香蕉"}).value();
    KeywordOptions settings;
    settings.method = KeywordMethod::tfidf;
    settings.stop_words = {"橘子"};
    settings.rarities = &rarities;
    std::vector<Keyword> found = *Extractor::create(model, settings)->keywords("苹果、香蕉和橘子");
    CHECK(found.size() == 2 && found[0].text == "香蕉");
    settings.window = 1;
    CHECK(Extractor::create(model, settings).status() == DUANCI_ERROR_ARGUMENT);
}

void finds_entities() {
    Options options;
    options.offsets = Offsets::characters;
    Recognizer recognizer = Recognizer::create(Model::builtin().value(), options).value();
    Dictionary words = Dictionary::from_bytes("云朵裤 nt").value();
    CHECK(recognizer.set_dictionaries({&words}));
    std::vector<Entity> found = recognizer.entities("我在北京花了30元买云朵裤").value();
    CHECK(found.size() == 3 && found[0].text == "北京" && found[0].type == "LOC" && found[0].start == 6);
    CHECK(found[1].type == "MONEY" && found[2].type == "ORG" && found[2].span.start == 10 && found[2].span.end == 13);
    CHECK(Recognizer::create(Model::open("pku-1998.duanci").value()).status() == DUANCI_ERROR_UNSUPPORTED);
}

} // namespace

int main() {
    segments();
    moves_and_fails();
    uses_dictionaries();
    tags_and_chunks();
    meets_requests();
    finds_keywords();
    finds_entities();
}
