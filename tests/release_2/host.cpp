// A C++ host as it was written for release 2. It runs among that release's fixtures.
#include <duanci.hpp>
#include <iostream>

using namespace duanci;

#define HOLDS(claim) \
    if (!(claim)) return std::cerr << #claim " is false\n", 1

int main() {
    const std::string text = "这条云朵裤配星砂水杯正好";
    Model model = *Model::open("pku-1998.duanci");
    Dictionary words = *Dictionary::open("dictionary.duanci");
    Options options{Mode::words, DUANCI_DROP_SPACE, Offsets::utf16, Backend::automatic, {&words}};

    Tagger tagger = *Tagger::create(model, options);
    for (Token token : *tagger.tag(text)) std::cout << token.text << '/' << token.tag << '\n';
    std::vector<Word> given = {{0, 3, DUANCI_NO_TAG}, {6, 15, DUANCI_NO_TAG}};
    HOLDS((*tagger.tag_words(text, given))[1].tag_id == tagger.tag_id("nz") && tagger.tag_count() > 20);
    HOLDS(Tagger::create(*Model::open("tag-hmm.duanci"))->nbest_words(text, given, 2)->size() == 2);
    HOLDS(Tagger::create(*Model::open("chunk-svm.duanci"))->chunk_words(text, given, {"DT", "NN"})->size() == 2);

    Segmenter segmenter = *Segmenter::create(model, options);
    const std::vector<std::size_t> offsets = {0, 6, 15};
    Token word = (*segmenter.batch(text, offsets))[1][0];
    HOLDS(word.text == "云朵裤" && word.kind == Kind::word && word.span.end == 3 && word.position_length == 1);
    HOLDS(*segmenter.segment_into(text, nullptr, 0) == segmenter.segment(text)->size());
    Request request{{{3, 9}}, {}, {}, 0, 0, Solver::automatic, std::chrono::milliseconds(0)};
    HOLDS(segmenter.set_dictionaries({}) && (*segmenter.segment(text, request))[1].text == "条云");
    HOLDS(segmenter.fingerprint() != tagger.fingerprint() && *normalize("車站ＯＫ") == "车站ok" && !version().empty());

    Builder builder = *Builder::create();
    HOLDS(builder.add_file("dictionary.input") && builder.add_text("甲乙") && builder.add_word("丙丁", "n"));
    HOLDS(builder.remove_word("甲乙") && builder.remove_word("丙丁"));
    HOLDS(builder.build()->fingerprint() == words.fingerprint() && words.size() == 8 && words.warnings().empty());
    HOLDS(Dictionary::from_bytes("词\t1x", DUANCI_READ_LENIENT)->warnings().size() == 1);
    HOLDS(Model::from_bytes("none").error().status() == DUANCI_ERROR_DAMAGED && Model::builtin());

    Rarities rarities = *Rarities::open("rarities.txt");
    HOLDS(Rarities::count(model, {text})->save("counted.txt") && Rarities::from_bytes("词 1"));
    KeywordOptions settings{KeywordMethod::tfidf, {"正好"}, {"nz", "n"}, false, &rarities, 0};
    const std::string twice = text + "，云朵裤";
    Extractor extractor = *Extractor::create(model, settings, options);
    Keyword best = extractor.keywords(twice, 1)->at(0);
    HOLDS(best.weight > 0 && best.spans.size() == 2 && best.tag == "nz");
    std::cout << best.text << '\n';
}
