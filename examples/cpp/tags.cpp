// Prints the words of a sentence, each with its part of speech.
#include <duanci.hpp>
#include <iostream>

int main() {
    auto tagger = duanci::Tagger::create(duanci::Model::builtin().value()).value();
    for (duanci::Token token : tagger.tag("我来到北京清华大学").value())
        std::cout << token.text << '/' << token.tag << '\n';
}
